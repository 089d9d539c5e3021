package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Inputs;
import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Journals;
import java.nio.file.Path;

/** A made-up server's journal: twenty fields to an entry, as journald gives a service, and a distinct message in each. */
final class ServerLog {
    /** One entry in a thousand is from this unit. */
    static final String RARE_UNIT = "backup.service";

    static final int USUAL_SIZE = 200_000;

    private ServerLog() {}

    /** A folder with this many entries. */
    static Path of(int entries) {
        return Inputs.folder("journal-" + entries, folder -> {
            for (int first = 0; first < entries; first += USUAL_SIZE) {
                Seq<byte[]> part =
                        Seq.range(first, Math.min(entries, first + USUAL_SIZE)).map(ServerLog::entry);
                Journals.write(folder.resolve("part" + first + ".journal"), part);
            }
        });
    }

    private static byte[] entry(int i) {
        int service = i % 23;
        String name = i % 1000 == 500 ? "backup" : "worker" + service;
        return Journals.entry(
                i * 1000L,
                i * 1000L,
                1,
                "MESSAGE=request " + i + " for /orders/" + i * 31L % 9973 + " answered in " + i % 250 + " ms",
                "PRIORITY=" + (i % 50 == 0 ? 3 : 6),
                "SYSLOG_FACILITY=3",
                "SYSLOG_IDENTIFIER=" + name,
                "_TRANSPORT=journal",
                "_PID=" + (900 + service),
                "_UID=" + (100 + service),
                "_GID=" + (100 + service),
                "_COMM=" + name,
                "_EXE=/usr/bin/" + name,
                "_CMDLINE=/usr/bin/" + name + " --config /etc/" + name + ".conf",
                "_CAP_EFFECTIVE=0",
                "_SYSTEMD_CGROUP=/system.slice/" + name + ".service",
                "_SYSTEMD_UNIT=" + name + ".service",
                "_SYSTEMD_SLICE=system.slice",
                "_SYSTEMD_INVOCATION_ID=" + "c".repeat(30) + (10 + service),
                "_MACHINE_ID=" + "a".repeat(32),
                "_HOSTNAME=server",
                "_SOURCE_REALTIME_TIMESTAMP=" + (Journals.EPOCH + i * 1000L - 17));
    }
}
