package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.input.Content;
import dev.spelunk.systemd.internal.journal.source.FileState;
import dev.spelunk.systemd.internal.journal.source.Interleaving;
import dev.spelunk.systemd.internal.journal.source.Location;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The texts of one journal: files, or a stream that can be read once. */
public final class Texts implements AutoCloseable {
    private final Location location;
    private final @Nullable Content stream;
    private final AtomicBoolean taken = new AtomicBoolean();

    /** With a stream, the location only gives its name. */
    public Texts(Location location, @Nullable Content stream) {
        this.location = location;
        this.stream = stream;
    }

    public static boolean isText(Content.Kind kind) {
        return kind == Content.Kind.EXPORT || kind == Content.Kind.JSON;
    }

    public boolean isStream() {
        return stream != null;
    }

    /** What changes when any of the texts does. */
    public List<FileState> version() {
        return isStream() ? List.of() : FileState.all(location);
    }

    /** The entries of all the texts, merged. Their files stay open until {@code owner} is closed. */
    Entries open(Handle owner, Consumer<ErrnoException> warn) {
        if (stream != null && taken.getAndSet(true)) {
            throw new IllegalStateException(
                    "a stream can be read only once, unless boots() or cursor() has kept a copy of it");
        } else if (stream != null) {
            return parser(stream, toString(), warn);
        }
        List<Entries> all = new ArrayList<>();
        for (Path file : location.candidates()) {
            Content content = Opening.setUp(Content.open(file), opened -> owner.onClose(opened::close));
            all.add(parser(content, file.toString(), warn));
        }
        return all.size() == 1 ? all.getFirst() : new Interleaving(all, false);
    }

    private static Entries parser(Content content, String name, Consumer<ErrnoException> warn) {
        EntryBuilder builder = new EntryBuilder(name, warn);
        if (content.kind() != Content.Kind.JSON) {
            return new ExportParser(content.bytes(), name, builder);
        }
        try {
            return new JsonEntries(content.bytes(), name, builder);
        } catch (NoClassDefFoundError absent) {
            throw new ErrnoException(
                    "open",
                    name,
                    LibC.ENOTSUP(),
                    "reading JSON needs com.fasterxml.jackson.core:jackson-core; on the module path, also --add-modules com.fasterxml.jackson.core");
        }
    }

    @Override
    public void close() {
        if (stream != null) {
            stream.close();
        }
    }

    @Override
    public String toString() {
        return location.toString();
    }
}
