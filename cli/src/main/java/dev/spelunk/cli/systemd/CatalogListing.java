package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Journal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Lists the catalog. libsystemd gives the text for an id, but has no call for the ids, which come from the database. */
final class CatalogListing {
    private static final Path DATABASE = Path.of("/var/lib/systemd/catalog/database");
    private static final int HEADER_SIZE = 16;
    private static final int ITEM_COUNT = 24;
    private static final int ITEM_SIZE = 32;

    private CatalogListing() {}

    /** All the texts, or those of some ids: whole, or else a line each. */
    static void print(List<Bytes> chosen, boolean whole, Output out) {
        for (Id128 id : chosen.isEmpty()
                ? ids()
                : chosen.stream().map(word -> Id128.parse(word.toString())).toList()) {
            Journal.catalog(id)
                    .ifPresentOrElse(
                            text -> out.println(
                                    whole
                                            ? "-- " + id + "\n" + text
                                            : id + " " + heading(text, "Defined-By") + ": " + heading(text, "Subject")),
                            () -> out.fail("the catalog has no text for " + id));
        }
    }

    private static String heading(String text, String name) {
        return text.lines()
                .takeWhile(line -> !line.isEmpty())
                .filter(line -> line.startsWith(name + ":"))
                .map(line -> line.substring(name.length() + 1).stripLeading())
                .findFirst()
                .orElse("n/a");
    }

    private static Collection<Id128> ids() {
        try {
            ByteBuffer file = ByteBuffer.wrap(Files.readAllBytes(DATABASE)).order(ByteOrder.LITTLE_ENDIAN);
            Set<Id128> ids = new LinkedHashSet<>();
            for (int i = 0; i < file.getLong(ITEM_COUNT); i++) {
                int at = Math.toIntExact(file.getLong(HEADER_SIZE) + i * Math.max(16, file.getLong(ITEM_SIZE)));
                ids.add(new Id128(Long.reverseBytes(file.getLong(at)), Long.reverseBytes(file.getLong(at + 8))));
            }
            return ids;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (IndexOutOfBoundsException | ArithmeticException e) {
            throw new IllegalStateException(DATABASE + " is damaged; 'journalctl --update-catalog' makes it anew", e);
        }
    }
}
