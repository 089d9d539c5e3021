package dev.spelunk.acceptance;

import dev.spelunk.rigs.Journals;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalPrinter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A small journal of three overlapping files, to be read in every way with a fuzzer's edits in it. Whole files as inputs
 * would be mostly empty hash table. An edit is four bytes: a file and a kind, a place, and a value.
 */
final class DamagedJournal {
    private static final int HEADER = 272;
    private static final int ARENA_SIZE = 96;
    private static final int DATA_TABLE = 104;
    private static final int TAIL_OBJECT = 136;
    private static final int HEADER_SIZE = 88;

    private static @Nullable DamagedJournal made;

    private final Path folder = Files.createTempDirectory(Path.of("."), "journal");
    private final List<Victim> victims = new ArrayList<>();
    private final String cursor;

    /** A file, its sound bytes, and where the objects after its hash tables start. */
    private record Victim(RandomAccessFile file, ByteBuffer sound, int objects) {
        void edit(int kind, int where, byte value) throws IOException {
            int word = where % ((HEADER + sound.limit() - objects) / 4) * 4;
            int at = word < HEADER ? word : word - HEADER + objects;
            int number = switch (kind) {
                case 0 -> value;
                case 1 -> sound.getInt(at) + value;
                case 2 -> sound.getInt(at) + value * 8;
                case 3 -> objects + (value & 0xFF) * 8;
                case 4 -> sound.getInt(at) ^ 1 << value;
                case 5 -> sound.getInt(at) ^ value << 8;
                default -> value << 24;
            };
            if (kind == 7) {
                file.setLength(at);
            } else {
                file.seek(at);
                file.writeInt(Integer.reverseBytes(number));
            }
        }

        void mend() throws IOException {
            int from = file.length() < objects ? HEADER : objects;
            file.getChannel().write(sound.slice(0, HEADER), 0);
            file.getChannel().write(sound.slice(from, sound.limit() - from), from);
        }
    }

    private DamagedJournal() throws IOException {
        for (int i = 0; i < 3; i++) {
            Path path = folder.resolve(i + ".journal");
            List<byte[]> entries = new ArrayList<>();
            for (int n = i; n < 24; n += 2) {
                String message = "MESSAGE=m" + n + (n % 7 == 0 ? " long".repeat(200) : "");
                entries.add(Journals.entry(
                        n % 17 * 1000L, n, 1 + n / 10, message, "PRIORITY=" + n % 3, "TAG=a", "TAG=" + n % 2));
            }
            String modern = i == 1 ? "0" : "1";
            Journals.write(
                    path,
                    entries,
                    writer -> writer.env("SYSTEMD_JOURNAL_COMPACT", modern).env("SYSTEMD_JOURNAL_KEYED_HASH", modern));
            ByteBuffer sound = ByteBuffer.wrap(Files.readAllBytes(path)).order(ByteOrder.LITTLE_ENDIAN);
            int tail = sound.getInt(TAIL_OBJECT);
            sound.limit(tail + sound.getInt(tail + 8) + 7 & -8)
                    .putLong(ARENA_SIZE, sound.limit() - sound.getLong(HEADER_SIZE));
            victims.add(new Victim(
                    new RandomAccessFile(path.toFile(), "rw"),
                    sound,
                    sound.getInt(DATA_TABLE) + sound.getInt(DATA_TABLE + 8)));
            victims.getLast().file.setLength(sound.limit());
            victims.getLast().mend();
        }
        try (Journal journal = Journal.openDirectory(folder)) {
            cursor = journal.entries().toList().get(11).cursor();
        }
    }

    static void read(byte[] edits) {
        try {
            made = made == null ? new DamagedJournal() : made;
            made.readWith(ByteBuffer.wrap(edits));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void readWith(ByteBuffer edits) throws IOException {
        try {
            while (edits.remaining() >= 4) {
                int first = edits.get() & 0xFF;
                victims.get(first / 8 % victims.size()).edit(first % 8, edits.getChar(), edits.get());
            }
            readInEveryWay();
        } finally {
            for (Victim victim : victims) {
                victim.mend();
            }
        }
    }

    private void readInEveryWay() {
        try (Journal journal = Journal.openDirectory(folder)) {
            journal.onWarning(_ -> {});
            // A file with an unknown flag may go to libsystemd, which is not ours to fuzz.
            if (journal.entries().explain().contains("libsystemd")) {
                return;
            }
            List<JournalEntry> all = journal.entries().toList();
            for (JournalPrinter.Format format : JournalPrinter.Format.values()) {
                all.forEach(new JournalPrinter(format, OutputStream.nullOutputStream())::print);
            }
            journal.entriesBackwards()
                    .after(cursor)
                    .where("PRIORITY == '1' or MESSAGE matches 'long'")
                    .count();
            journal.entries()
                    .startAtLast(5)
                    .where("TAG == 'a' and time >= ?", Instant.EPOCH.plusSeconds(9))
                    .select("MESSAGE")
                    .count();
            journal.entries().where("PRIORITY <= 1").countByValue("TAG");
            journal.entries().countByTime(Duration.ofSeconds(1));
            journal.values("MESSAGE").count();
            journal.fieldNames().count();
            journal.boots();
        }
    }
}
