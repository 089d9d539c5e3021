package dev.spelunk.cli.systemd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A journal with all that a flag picks by, and all that a format has to take care over. */
final class Sample {
    static final String STARTED = "39f53479d3a045ac8e11786248231fbf";

    private static final List<Object> MESSAGES = List.of(
            "two\nlines\n",
            "gap\n\nhere\n\nand\nmore",
            "tab\there \"quoted\" back\\slash 100%s",
            "\033[1;31mred\033[0m and \033[2Jnot a colour",
            "\033[32mgreen\033[0m \033]8;;http://x\033\\link",
            "dos\r\nlines\r",
            "ünï©ödé 😀 ".repeat(9),
            "日本語のテキスト".repeat(9),
            "nul \0 after",
            "",
            "wide ".repeat(40),
            "wider ".repeat(70),
            "long ".repeat(400),
            "\1".repeat(2048),
            "/etc/web.conf:3: unknown key",
            "MESSAGE=cut \342\202".getBytes(ISO_8859_1));

    private Sample() {}

    /** Entry i comes i times a day and a bit after the first, so that summer time starts among them. Forty are of one boot. */
    static List<byte[]> entries(int from, int to) {
        String uid = "_UID=" + Command.of("id", "-u").text();
        List<byte[]> entries = new ArrayList<>();
        for (int i = from; i < to; i++) {
            long micros = i * 170_000_123_457L;
            String run = "c".repeat(30) + (10 + i / 25);
            List<Object> pairs = new ArrayList<>(
                    switch (i % 7) {
                        case 0 ->
                            List.of(
                                    "_SYSTEMD_UNIT=web.service",
                                    "SYSLOG_IDENTIFIER=web",
                                    "_PID=7",
                                    "_SYSTEMD_SLICE=shop.slice",
                                    "_SYSTEMD_INVOCATION_ID=" + run,
                                    "_EXE=/usr/bin/dash",
                                    "CONFIG_FILE=/etc/web.conf");
                        case 1 ->
                            List.of(
                                    "UNIT=web.service",
                                    "_PID=1",
                                    "_SYSTEMD_CGROUP=/init.scope",
                                    "SYSLOG_IDENTIFIER=systemd",
                                    "INVOCATION_ID=" + run,
                                    "MESSAGE_ID=" + STARTED,
                                    "JOB_ID=" + i);
                        case 2 ->
                            List.of(
                                    "UNIT=web.service",
                                    "SYSLOG_PID=666",
                                    "TAG=a",
                                    "TAG=b",
                                    "_COMM=zcat",
                                    "_EXE=/bin/sh",
                                    "EMPTY=");
                        case 3 ->
                            List.of(
                                    "_SYSTEMD_UNIT=my\\x20db.service",
                                    "SYSLOG_IDENTIFIER=db",
                                    "TAG=b",
                                    "BLOB=\0\1",
                                    "_TRANSPORT=audit",
                                    "DOCUMENTATION=man:db(8)");
                        case 4 -> List.of("_TRANSPORT=kernel", "SYSLOG_IDENTIFIER=kernel", "SYSLOG_FACILITY=0");
                        case 5 ->
                            List.of(
                                    "_SYSTEMD_USER_UNIT=web.service",
                                    "_SYSTEMD_UNIT=user@0.service",
                                    uid,
                                    "SYSLOG_FACILITY=16",
                                    "_SOURCE_REALTIME_TIMESTAMP=" + (Journals.EPOCH + micros - 1_500_000));
                        default ->
                            List.of(
                                    "COREDUMP_UNIT=web.service",
                                    "MESSAGE_ID=fc2e22bc6ee647b6b90729ab34a250b1",
                                    "_UID=998",
                                    "COREDUMP_COMM=evil\033[2J");
                    });
            Object message = i % 3 == 0 ? MESSAGES.get(i / 3 % MESSAGES.size()) : (i % 2 == 0 ? "Even " : "odd ") + i;
            pairs.addAll(List.of(
                    message instanceof String text ? "MESSAGE=" + text : message,
                    "PRIORITY=" + i % 8,
                    "_HOSTNAME=höst"));
            entries.add(Journals.entry(
                    micros,
                    i % 40 * 3_000_017L,
                    1 + i / 40,
                    i == 50 ? new Object[] {"NOTHING=said"} : pairs.toArray()));
        }
        return entries;
    }

    /** Writes 120 entries to two files in the folder, and returns that. */
    static Path write(Path folder) {
        Journals.write(folder.resolve("system.journal"), entries(0, 60));
        Journals.write(folder.resolve("user-" + Command.of("id", "-u").text() + ".journal"), entries(60, 120));
        return folder;
    }
}
