package dev.spelunk.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.evdev.Recorder;
import dev.spelunk.evdev.Recording;
import dev.spelunk.evdev.RecordingException;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.text.Template;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.pixman.Image;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalPrinter;
import dev.spelunk.systemd.PrintOptions;
import dev.spelunk.systemd.Timestamps;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Jazzer's entry: each parser has to take any bytes, and answer with a result or with its documented refusal. */
public final class Targets {
    private static final Map<String, Object> DATA = Map.of(
            "a",
            3L,
            "b",
            "text",
            "c",
            List.of("x", 2.5),
            "d",
            Map.of("e", true),
            "t",
            Instant.EPOCH,
            "x",
            Bytes.of(new byte[] {-1}));
    private static final ZonedDateTime NOW =
            Instant.ofEpochSecond(1_700_000_000).atZone(ZoneOffset.UTC);

    /** A parser, the exception by which it refuses, and inputs for the fuzzer to start from. */
    record Target(Consumer<byte[]> parse, Class<? extends RuntimeException> refusal, List<String> seeds) {}

    static final Map<String, Target> ALL = new TreeMap<>(Map.of(
            "expressions",
            new Target(
                    bytes -> Query.of(Seq.of(Row.of(DATA))).where(text(bytes)).count(),
                    ExpressionException.class,
                    List.of(
                            "a + 1 >= 2.5e0 and not (b like 't[a-f]*' or c in ['x', null])",
                            "len(lower(b)) % -3 != d.e || `x` matches '^.+$' && t < '2020-01-01 10:00'",
                            "c[0] contains \"x\"")),
            "templates",
            new Target(
                    bytes -> Template.parse(text(bytes)).render(DATA),
                    IllegalArgumentException.class,
                    List.of("<%= a %> <%- b %>", "<% for v in c %><% if v == 'x' %>y<% else %>n<% end %><% end %>")),
            "recording",
            new Target(
                    Targets::recording,
                    RecordingException.class,
                    List.of(
                            "# EVEMU 1.3\nN: a\nI: 0003 0001 0002 0003\nP: 01 00 00 00 00 00 00 00\nB: 03 01 00 00 00 00 80 00 00\nA: 2f 0 9 0 0 1\nL: 01 1\nS: 00 1\nE: 1.000001 0003 002f -001\t# c\n",
                            "E: 1.000001 0003 002f 0005\nE: 2.0",
                            "Input device ID: bus 0x3 vendor 0x1 product 0x2 version 0x3\nEvent type 3 (EV_ABS)\nEvent code 47 (ABS_MT_SLOT)\nMax 9\nEvent: time 1.000001, type 4 (EV_MSC), code 4 (MSC_SCAN), value 7f\nEvent: time 1.000001, --- SYN_REPORT ---\n$ ",
                            "ndevices: 1\ndevices:\n- node: a\n  evdev:\n    id: [3, 1, 2, 3]\n    codes:\n      3: [47]\n    absinfo:\n      47: [0, 9, 0, 0, 0]\n  events:\n  - evdev:\n    - [0, 1, 3, 47, 2]\n")),
            "journal",
            new Target(
                    DamagedJournal::read,
                    ErrnoException.class,
                    List.of("", "0\0&\3", "A\1x9b\2Q~", "o\2zz", "4\0\4\0")),
            "export",
            new Target(
                    bytes -> dump("__REALTIME_TIMESTAMP=1\n", bytes),
                    ErrnoException.class,
                    List.of(
                            "MESSAGE=a\033[1m\tb\nBLOB\n\2\0\0\0\0\0\0\0\n\1\n\n__CURSOR=s=11111111111111111111111111111111;i=2;t=5\nPRIORITY=3\n\n",
                            "__MONOTONIC_TIMESTAMP=2\n_BOOT_ID=22222222222222222222222222222222\n_SOURCE_REALTIME_TIMESTAMP=9\n_PID=1\nMESSAGE=é\n")),
            "journal-json",
            new Target(
                    bytes -> dump("{\"__REALTIME_TIMESTAMP\":\"1\"", bytes),
                    ErrnoException.class,
                    List.of(
                            ",\"MESSAGE\":[97,10,255],\"A\":[\"x\",null,[1]],\"B\":null}\n\036{\"__CURSOR\":\"t=5\"}\n",
                            "}\ndata: {\"__REALTIME_TIMESTAMP\":7,\"MESSAGE\":\"a\\né\",\"PRIORITY\":3}\n\n")),
            "ppm",
            new Target(
                    bytes -> Image.load(new ByteArrayInputStream(ppm(bytes))).close(),
                    IllegalArgumentException.class,
                    List.of("6\n2 1\n255\nabcdef", "3 # c\n1 1 65535\n1 2 3\n")),
            "dates",
            new Target(
                    bytes -> Timestamps.parse(text(bytes), NOW),
                    IllegalArgumentException.class,
                    List.of(
                            "2024-02-29 23:59:59.5 UTC",
                            "yesterday",
                            "-1h30min",
                            "2 days ago",
                            "@1700000000",
                            "Mon 12:30"))));

    private static @Nullable Target chosen;

    private Targets() {}

    public static void fuzzerInitialize(String[] args) {
        chosen = ALL.get(args[0]);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        try {
            requireNonNull(chosen).parse().accept(input);
        } catch (RuntimeException failure) {
            // The JDK's own subclasses, such as NumberFormatException, are slips and not refusals.
            boolean ours = failure.getClass() == requireNonNull(chosen).refusal()
                    || failure.getClass().getName().startsWith("dev.spelunk.");
            if (!ours || !requireNonNull(chosen).refusal().isInstance(failure)) {
                throw failure;
            }
        }
    }

    private static String text(byte[] bytes) {
        return new String(bytes, UTF_8);
    }

    /** With the first byte fixed, so that the input goes to our parser and not to the JDK's for PNG. */
    private static byte[] ppm(byte[] rest) {
        return ByteBuffer.allocate(rest.length + 1).put((byte) 'P').put(rest).array();
    }

    /** With a fixed start, so that the input goes to one parser. What that yields is printed in every way, and read again. */
    private static void dump(String start, byte[] rest) {
        InputStream text = new SequenceInputStream(
                new ByteArrayInputStream(start.getBytes(UTF_8)), new ByteArrayInputStream(rest));
        try (Journal journal = Journal.openStream(text, "the input")) {
            journal.onWarning(_ -> {});
            List<JournalEntry> entries = journal.entries().toList();
            for (JournalPrinter.Format format : JournalPrinter.Format.values()) {
                ByteArrayOutputStream printed = new ByteArrayOutputStream();
                JournalPrinter printer =
                        new JournalPrinter(format, PrintOptions.defaults().width(40 + rest.length % 40), printed);
                entries.forEach(printer::print);
                printer.flush();
                if (format == JournalPrinter.Format.EXPORT
                        && !readAgain(printed.toByteArray()).equals(entries)) {
                    throw new AssertionError("the export does not read back as it was");
                }
            }
        }
    }

    private static List<JournalEntry> readAgain(byte[] export) {
        try (Journal journal = Journal.openStream(new ByteArrayInputStream(export), "the export")) {
            return journal.entries().toList();
        } catch (ErrnoException refused) {
            throw new AssertionError(refused);
        }
    }

    private static void recording(byte[] bytes) {
        try (Fd file = Fd.memfd("recording")) {
            file.write(bytes);
            Recording recording = Recording.read(Path.of("/proc/self/fd/" + file.number()));
            try (Recorder copy = Recorder.create(
                    OutputStream.nullOutputStream(), recording.description(), recording.initialState())) {
                recording.events().forEach(copy::write);
            }
        }
    }
}
