package dev.spelunk.cli.systemd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.cli.Batch;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Root;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** journalctl 257 judges the output and the success of each command line, byte for byte. Both run in Debian 13. */
@Slow
class AliasTest {
    /** This machine has the sample, two namespaces, and files of two others. */
    private static final String MACHINE = """
            id=7d2a4c1e9b3f4a6d8c5e0f1a2b3c4d5e
            echo $id >/etc/machine-id
            mount -t tmpfs none /var/lib
            journalctl --update-catalog
            cd /var/log
            mkdir -p journal/{$id,$id.foo,remote,${id/7/8}} /run/log/journal/$id.bar
            cp "$SAMPLE"/*.journal journal/$id
            cp "$SAMPLE"/more/0.journal journal/$id.foo
            cp "$SAMPLE"/more/1.journal /run/log/journal/$id.bar
            cp "$SAMPLE"/more/2.journal journal/remote
            cp "$SAMPLE"/more/3.journal journal/${id/7/8}
            mkdir -p /var/lib/disk/var
            cp -r /var/log /var/lib/disk/var
            cd "$SAMPLE"
            exec "$@"
            """;

    private static final String JOURNALCTL = """
            while IFS='|' read -ra words; do
                journalctl "${words[@]}" && echo "$1"0 || echo "$1"1
            done
            """;

    @TempDir
    static Path folder;

    @BeforeAll
    static void writeJournals() throws IOException {
        Sample.write(folder);
        Path more = Files.createDirectory(folder.resolve("more"));
        for (int i = 0; i < 4; i++) {
            Journals.write(more.resolve(i + ".journal"), Sample.entries(120 + 2 * i, 122 + 2 * i));
        }
    }

    private static List<String> inFolder(String lines) {
        return lines.lines().map(line -> "-D|.|" + line).toList();
    }

    private static List<String> formats(String... flags) {
        return JournalCommand.formats().stream()
                .flatMap(format -> Stream.of(flags).map(each -> "-D|.|-o|" + format + "|" + each))
                .toList();
    }

    @Test
    void theFormats() {
        compare(
                formats("-l", "-ax", "--utc|--no-hostname|-x|--truncate-newline", "--no-full", "--output-fields=TAG"),
                "TZ=Europe/Berlin");
        compare(formats("--no-full|-x"), "TZ=Europe/Istanbul", "LC_ALL=C", "COLUMNS=50");
    }

    @Test
    void theColours() {
        List<String> lines = new ArrayList<>(formats("-l", "-x|--no-full"));
        lines.addAll(inFolder("-g|dd [0-9]|-p|0..5\n-g|ven|-p|7..7|-o|cat\n-o|cat|--output-fields=TAG"));
        compare(lines, "TZ=America/St_Johns", "SYSTEMD_COLORS=1", "SYSTEMD_URLIFY=0");
        // With both, journalctl puts empty colour codes into the middle of a file's link.
        compare(inFolder("-x"), "SYSTEMD_URLIFY=1");
    }

    @Test
    void theFlags() {
        String cursor = Command.of("journalctl", "-D", folder, "-n", 1, "--show-cursor", "-qo", "cat")
                .succeed()
                .lines()
                .getLast()
                .replace("-- cursor: ", "");
        compare(inFolder("""
                -xe
                -e|-n|3
                --no-host|--sin=2024-07-01|--rev|-qxn2
                --no-full|-l|-n
                -n|+10
                -n+2|-p|err
                --lines=+0
                -n|2|--no-tail
                -n|3|--show-cursor
                -n|0|--show-cursor
                -r|-n|2|--show-cursor|-o|cat
                --after-cursor|CURSOR|--show-cursor
                -c|CURSOR|-r|-n|3
                -g|odd 1$|--show-cursor
                -g|odd 1$
                -g|odd 1$|-r
                -g|odd 43|-t|systemd
                -g|odd 43|-S|2024-02-01
                -g|Even 4|-n|2
                -g|odd|-n|+2
                -g|absent
                -g|EVEN 2|--case-sensitive=no
                -g|even|--case-sensitive
                --facility|kern,local0
                --facility=16|--facility|3
                --facility=help
                -T|web|-T|db
                -T|web|-n|8
                -T|web|-o|verbose|-n|8
                -u|web
                -u|my db
                -u|my*|--user-unit|web
                --user|-u|web
                -u|shop.slice|-b|-1
                -k
                --this-boot|-t|db
                -b|all|-n|50
                -b|9
                /bin/sh
                /usr/bin/zcat|+|TAG=b
                /etc/passwd
                -u|web|-I
                -u|web|--invocation=-1
                -u|web|--invocation|1|-b
                --invocation=cccccccccccccccccccccccccccccc11
                -u|web|--list-invocations
                -u|web|--list-invocations|-n|+2|-r|-o|json-pretty
                -S|Mon 2024-03-04 10:00:00 CET|-U|2024-05-01 12:00 CEST
                -S|2024-05-05 Asia/Tokyo|-n|3
                -S|2024-07-01|-n|50
                -S|2024-01-01T00:00:00Z|-n|+3
                -S|2024-01-01 10:00 +0530|-U|2024-01-20|-r
                -U|Dec 30 10:00:00|-n|1
                --list-boots
                --list-boots|-n|2|-r|-q
                --list-boots|-o|json-seq
                -F|_HOSTNAME
                -F|_PID|-n|0
                --disk-usage
                --header
                """.replace("CURSOR", cursor)), "TZ=Europe/Berlin");
    }

    @Test
    void thePlaces() {
        compare("""
                -n|2
                -m|-n|9
                -m|-b
                --namespace|*|-n|6
                --namespace|+foo|-n|4
                --namespace|bar
                --namespace=|-n|1
                --list-namespaces
                --root|/var/lib/disk|-n|7
                --root|/var/lib/disk|-b|-1|-n|1
                -i|more/[01].journal
                -D|/var/lib/disk
                --list-catalog
                --dump-catalog|39f53479d3a045ac8e11786248231fbf
                """.lines().toList(), "TZ=UTC");
    }

    @Test
    void thePublicJournals(@TempDir Path scratch) {
        compare(
                Journals.unpackPublic(scratch).stream()
                        .filter(each -> !each.endsWith("machine"))
                        .flatMap(each -> Stream.of(
                                        "-x",
                                        "-o|verbose",
                                        "-o|with-unit|--no-full",
                                        "-o|short-delta|-g|fail",
                                        "--header")
                                .map(flags -> "-D|" + each + "|" + flags))
                        .toList(),
                "TZ=Europe/Berlin");
    }

    private static void compare(List<String> lines, String... environment) {
        List<String> ours = run(Command.java(Batch.class).with("journal"), lines, environment);
        List<String> theirs = run(Command.shell(JOURNALCTL, Batch.END), lines, environment);
        assertThat(List.of(ours.size(), theirs.size())).containsOnly(lines.size());
        SoftAssertions softly = new SoftAssertions();
        for (int i = 0; i < lines.size(); i++) {
            List<String> actual = parts(ours.get(i), lines.get(i));
            List<String> expected = parts(theirs.get(i), lines.get(i));
            int at = Math.max(0, Arrays.mismatch(actual.toArray(), expected.toArray()));
            if (!actual.equals(expected)) {
                softly.fail(
                        "%s, at %d:%n  ours   %s%n  theirs %s",
                        lines.get(i),
                        at,
                        actual.stream().skip(at).limit(2).toList(),
                        expected.stream().skip(at).limit(2).toList());
            }
        }
        softly.assertAll();
    }

    /** journalctl gives the members of an object in an order that differs from run to run. */
    private static List<String> parts(String output, String flags) {
        if (!flags.contains("|json") || flags.contains("--list-")) {
            return List.of(output.split("\n", -1));
        }
        return Stream.of(output.split("(?<=})", -1))
                .map(object -> object.length()
                        + Stream.of(object.split("[{,}\n]", -1))
                                .sorted()
                                .toList()
                                .toString())
                .toList();
    }

    private static List<String> run(Command program, List<String> lines, String... environment) {
        Command command = program.under("bash", "-euc", MACHINE, "bash")
                .under("env", List.of(environment))
                .env("SAMPLE", folder);
        byte[] output = Root.DEBIAN_13
                .run(command)
                .input(lines.stream().map(line -> line + "\n").collect(Collectors.joining()))
                .succeed()
                .bytes();
        return output.length == 0
                ? List.of()
                : List.of(new String(output, ISO_8859_1).split("(?<=" + Batch.END + "\\d\n)", 0));
    }
}
