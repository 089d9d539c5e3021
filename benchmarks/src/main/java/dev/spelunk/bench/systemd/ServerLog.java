package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Inputs;
import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Journals;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.IntBinaryOperator;
import java.util.stream.Collectors;

/** A made-up server's journal: a million entries of 22 fields, from five boots, in fifty files. */
final class ServerLog {
    /** One entry in a thousand is from this unit. */
    static final String RARE_UNIT = "backup.service";

    /** One message in 50,000 has these words. */
    static final String RARE_WORDS = "GPU ring timeout";

    static final int ENTRIES = Inputs.size(1_000_000);

    private static final int FILES = Math.max(2, Inputs.size(50));
    private static final long PACE = 250_007;
    private static final String[] SERVICES = {
        "nginx", "nginx", "nginx", "nginx", "postgres", "postgres", "kubelet", "kubelet", "sshd", "cron"
    };

    private ServerLog() {}

    /** The files follow one another, as after rotation. */
    static Path rotated() {
        return of("rotated", (file, place) -> file * (ENTRIES / FILES) + place);
    }

    /** Each entry is in another file than the one before it. */
    static Path overlapping() {
        return of("overlapping", (file, place) -> place * FILES + file);
    }

    /** So many runs of {@link #rotated()}, one after another. Moving copies in time is far quicker than writing them. */
    static Path repeated(int times) {
        return Inputs.folder("journal-" + times + "x" + ENTRIES, folder -> {
            try {
                for (int file = 0; times > 0 && file < FILES; file++) {
                    byte[] bytes = Files.readAllBytes(rotated().resolve(name(file)));
                    for (int run = 0; run < times; run++) {
                        Files.write(folder.resolve(run + name(file)), bytes);
                        postpone(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
                    }
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** Walks over a file's objects, and gives each entry a later date, and another series and boot. */
    private static void postpone(ByteBuffer file) {
        file.putLong(72, file.getLong(72) + 1);
        for (int at = file.getInt(88); at <= file.getInt(136); at += file.getInt(at + 8) + 7 & -8) {
            if (file.get(at) == 3) {
                file.putLong(at + 24, file.getLong(at + 24) + ENTRIES * PACE);
                file.putLong(at + 48, file.getLong(at + 48) + 1);
            }
        }
    }

    private static Path of(String kind, IntBinaryOperator number) {
        return Inputs.folder("journal-" + kind + "-" + ENTRIES, folder -> {
            for (int i = 0; i < FILES; i++) {
                int file = i;
                Journals.write(
                        folder.resolve(name(file)),
                        Seq.range(0, ENTRIES / FILES).map(place -> entry(number.applyAsInt(file, place))));
            }
        });
    }

    private static String name(int file) {
        return "part" + file + ".journal";
    }

    private static byte[] entry(int i) {
        SplittableRandom random = new SplittableRandom(i);
        String name = i % 1000 == 7 ? "backup" : SERVICES[random.nextInt(SERVICES.length)];
        int boot = 1 + i / (ENTRIES / 5);
        return Journals.entry(
                i * PACE,
                i * PACE,
                boot,
                "_MACHINE_ID=" + "a".repeat(32),
                "_HOSTNAME=web-1",
                "_TRANSPORT=syslog",
                "SYSLOG_FACILITY=3",
                "PRIORITY=" + (random.nextInt(5) == 0 ? 3 + random.nextInt(5) : 6),
                "SYSLOG_IDENTIFIER=" + name,
                "_PID=" + (400 + name.length() * 50 + random.nextInt(6)),
                "_UID=" + name.length(),
                "_GID=" + name.length(),
                "_COMM=" + name,
                "_EXE=/usr/sbin/" + name,
                "_CMDLINE=/usr/sbin/" + name + " --config /etc/" + name + "/" + name + ".conf",
                "_CAP_EFFECTIVE=0",
                "_SELINUX_CONTEXT=unconfined",
                "_SYSTEMD_CGROUP=/system.slice/" + name + ".service",
                "_SYSTEMD_UNIT=" + name + ".service",
                "_SYSTEMD_SLICE=system.slice",
                "_SYSTEMD_INVOCATION_ID=" + "c".repeat(29) + (boot * 100 + name.length()),
                "_RUNTIME_SCOPE=system",
                "_SOURCE_REALTIME_TIMESTAMP=" + (Journals.EPOCH + i * PACE - random.nextInt(20, 400)),
                "MESSAGE=" + (i % 50_000 == 1337 ? RARE_WORDS + ", sequence " + i : message(name, random)));
    }

    private static String message(String service, SplittableRandom random) {
        int id = random.nextInt(10_000_000);
        return switch (service) {
            case "nginx" ->
                "10.0." + id % 256 + "." + id % 251 + " \"GET /api/v1/orders?id=" + id + " HTTP/1.1\" 200 "
                        + id % 90_000;
            // One in a hundred is long enough to be stored compressed.
            case "postgres" ->
                id % 100 == 0
                        ? random.ints(90, 0, 500)
                                .mapToObj(column -> "column_" + column)
                                .collect(Collectors.joining(", ", "statement: SELECT ", " FROM orders"))
                        : "duration: " + id % 900 + " ms  execute S_" + id % 40 + ": SELECT * FROM orders WHERE id = "
                                + id;
            case "sshd" ->
                "Failed password for invalid user u" + id % 900 + " from 203.0.113." + id % 256 + " port "
                        + id % 65_536;
            case "kubelet" -> "Readiness probe of the pod \"default/web-" + id % 40 + "\" succeeded";
            default -> "job " + id % 300 + " finished";
        };
    }
}
