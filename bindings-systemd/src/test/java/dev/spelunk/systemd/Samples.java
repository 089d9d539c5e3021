package dev.spelunk.systemd;

import static dev.spelunk.rigs.Journals.entry;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Small journals, and journalctl as their judge. */
final class Samples {
    static final String BIG = "0123456789abcdef".repeat(20_000);

    private Samples() {}

    /** Entries m0, m1 and so on, a second apart, with the priorities in turn; ten to a boot. */
    static List<byte[]> numbered(int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(i -> entry(i * 1_000_000L, i, 1 + i / 10 % 9, "MESSAGE=m" + i, "PRIORITY=" + i % 8))
                .toList();
    }

    static Instant second(int i) {
        return Instant.ofEpochSecond(Journals.EPOCH / 1_000_000 + i);
    }

    static byte[] latin1(String bytes) {
        return bytes.getBytes(ISO_8859_1);
    }

    /** Everything that a format has to take care over. */
    static List<byte[]> awkward() {
        List<byte[]> entries = new ArrayList<>(List.of(
                entry(
                        0,
                        0,
                        1,
                        "MESSAGE=one",
                        "TAG=a",
                        "X=1",
                        "TAG=b",
                        latin1("TAG=\377"),
                        "EMPTY=",
                        "EQ=a=b",
                        "PRIORITY=3"),
                entry(1, 1, 1, "MESSAGE=big", "BIG=" + BIG, latin1("BLOB=\0\n\377")),
                entry(2, 2, 1, "NOTHING=said"),
                entry(3, 3, 1, "MESSAGE=first", "MESSAGE=second", "_COMM=comm", "SYSLOG_PID=7"),
                entry(4, 4, 1, "MESSAGE=", "_SOURCE_REALTIME_TIMESTAMP=1600000000000000", "_HOSTNAME=bad\1")));
        List<Object> messages = List.of(
                "two\nlines\n",
                "gap\n\nhere\n\n",
                "tab\there \"quoted\" back\\slash 100%s",
                "\033[1;31mred\033[0m and \033[2Jnot a colour",
                "\033[32mgreen\033[0m",
                "dos\r\nlines\r",
                "ünï©ödé 😀 \uFFFD",
                "c1 \u0085",
                "del \177",
                "non-character \uFFFE",
                "long ".repeat(400),
                "\1".repeat(1300),
                latin1("MESSAGE=overlong \300\257"),
                latin1("MESSAGE=surrogate \355\240\200"),
                latin1("MESSAGE=cut \342\202"));
        for (Object message : messages) {
            Object pair = message instanceof String text ? "MESSAGE=" + text : message;
            entries.add(entry(
                    entries.size(), entries.size(), 1, pair, "_HOSTNAME=höst", "SYSLOG_IDENTIFIER=app", "_PID=42"));
        }
        return entries;
    }

    static Journal throughLibsystemd(Path folder) {
        System.setProperty("spelunk.journal.reader", "libsystemd");
        try {
            return Journal.openDirectory(folder);
        } finally {
            System.clearProperty("spelunk.journal.reader");
        }
    }

    static Command journalctl(Path folder, Object... flags) {
        return Command.of("journalctl", "-q", "-D", folder).with(flags);
    }

    static byte[] print(Seq<JournalEntry> entries, JournalPrinter.Format format) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        JournalPrinter printer = new JournalPrinter(format, bytes);
        entries.forEach(printer::print);
        printer.flush();
        return bytes.toByteArray();
    }

    static List<String> messages(Seq<JournalEntry> entries) {
        return entries.map(JournalEntry::message).toList();
    }
}
