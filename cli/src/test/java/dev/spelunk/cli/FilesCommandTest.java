package dev.spelunk.cli;

import static dev.spelunk.cli.Cli.spelunk;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.process.Child;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.rigs.AwkwardTree;
import dev.spelunk.rigs.Command;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** The files command, and through it what every listing shares. */
class FilesCommandTest {
    private static AwkwardTree tree;

    @TempDir
    Path folder;

    @BeforeAll
    static void makeTree() {
        tree = new AwkwardTree().deep(100);
    }

    @AfterAll
    static void deleteTree() {
        tree.close();
    }

    private static Command top(Object... flags) {
        return spelunk("files", tree.root(), "--max-depth", 1).with(flags);
    }

    @Test
    void aDoubtfulQueryRunsWithOneWarningAndAWrongOneDoesNot() {
        Command.Result doubtful = top("-0", "-w", "name like '%.log'").succeed();
        assertThat(doubtful.err())
                .hasLineCount(1)
                .startsWith("spelunk: warning: --where:")
                .contains("*.log");
        assertThat(top("-w", "extension == '.log'").run().err()).contains("what follows the last dot");
        Command.Result wrong = top("-0", "-w", "name == 'a.log' or 'b.txt'").run();
        assertThat(List.of(wrong.status(), wrong.out())).containsExactly(2, "");
    }

    @Test
    void severalRootsAreWalkedInTurnAndAMissingOneIsReported() {
        List<Path> roots = List.of(
                tree.root().resolve("plain"),
                folder.resolve("missing"),
                tree.root().resolve("plain/."));
        Command.Result result =
                spelunk("files", roots, "-0", "-w", "depth == 1").run();
        assertThat(result.out())
                .isEqualTo(Command.of("find", roots, "-mindepth", 1, "-maxdepth", 1, "-print0")
                        .run()
                        .out());
        assertThat(result.status()).isOne();
        assertThat(result.err()).hasLineCount(1).contains("missing");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "//", "/./plain/.."})
    void printsFindsExactBytesInAnyLocale(String suffix) {
        String root = tree.root() + suffix;
        assertThat(new TreeSet<>(
                        AwkwardTree.records(spelunk("files", root, "-0").env("LC_ALL", "C"))))
                .isEqualTo(new TreeSet<>(AwkwardTree.records(Command.of("find", root, "-mindepth", 1, "-print0"))));
    }

    @Test
    void argumentsKeepTheirBytesInAnyLocale() {
        String script = "cd \"$1\"; shift; \"$@\" $'bad\\xff\\xfedir'; \"$@\" . -w $'name == \"\\xe6\\x97\\xa5\"'";
        assertThat(AwkwardTree.records(Command.shell(
                                script, tree.root(), spelunk("files", "-0").words())
                        .env("LC_ALL", "C")))
                .containsExactly("bad\u00ff\u00fedir/\u0080", "./caf\u00c3\u00a9/\u00e6\u0097\u00a5");
    }

    @Test
    void jsonHasTypedFieldsAndLosesNoByte() {
        List<Map<?, ?>> rows = Cli.objects(spelunk(
                "files",
                tree.root(),
                "-o",
                "json",
                "-w",
                "name == 'five.log' or name like 'bad*'",
                "--sort",
                "-name",
                "--fields",
                "path,name,kind=type,size"));
        assertThat(rows.getFirst())
                .isEqualTo(Map.of(
                        "path", tree.root() + "/plain/five.log", "name", "five.log", "kind", "file", "size", 5L));
        assertThat(rows.getLast().get("name_base64")).isEqualTo("YmFk//5kaXI=");
    }

    @Test
    void aTableIsAlignedAndShowsControlCharacters() {
        Command.shell("cd \"$1\"; printf 1234567 > $'e\\e[31m\\n'; touch $'\\xe6\\x97\\xa5\\xff'", folder)
                .succeed();
        assertThat(spelunk("files", folder, "--fields", "name,size,type", "--sort", "-size")
                        .succeed()
                        .out())
                .isEqualTo("""
                NAME         SIZE  TYPE
                e\\x1b[31m\\n     7  file
                日\\xff          0  file
                """);
    }

    @Test
    void colourNeedsATerminalAndNoNoColor() {
        List<String> words = spelunk("files", folder, "--fields", "name").words();
        for (var each : Map.of("", "\033[1mNAME\033[0m\r\n", "1", "NAME\r\n").entrySet()) {
            try (Pty pty = Pty.open(new Terminal.Size(80, 24));
                    Child _ = Spawn.of("env", words.toArray(String[]::new))
                            .env("NO_COLOR", each.getKey())
                            .env("TERM", "xterm")
                            .terminal(pty)
                            .start()) {
                assertThat(pty.controller().readAllBytes()).asString(UTF_8).isEqualTo(each.getValue());
            }
        }
    }

    @Test
    void csvRoundTripsAndRunsNoFormula() {
        List<String> cells =
                CsvReader.builder()
                        .ofCsvRecord(top("-o", "csv", "--fields", "+x=name")
                                .succeed()
                                .out())
                        .stream()
                        .map(row -> row.getField(0))
                        .toList();
        assertThat(cells)
                .startsWith("'+x")
                .contains("'=1+1", "'-dash", "new\nline", "bell\007,\"q\"", "bad\\xff\\xfedir");
    }

    @Test
    void xmlIsWellFormedWhateverTheBytes() throws Exception {
        NodeList fields = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(
                        top("-o", "xml", "--fields", "<a b>=name").succeed().bytes()))
                .getElementsByTagName("field");
        List<String> exact = IntStream.range(0, fields.getLength())
                .mapToObj(i -> (Element) fields.item(i))
                .map(field -> field.hasAttribute("base64")
                        ? Base64.getDecoder().decode(field.getAttribute("base64"))
                        : field.getTextContent().getBytes(UTF_8))
                .map(bytes -> new String(bytes, ISO_8859_1))
                .toList();
        assertThat(exact)
                .containsExactlyInAnyOrderElementsOf(AwkwardTree.records(
                        Command.of("find", tree.root(), "-mindepth", 1, "-maxdepth", 1, "-printf", "%f\\0")));
    }

    @Test
    void sortsLimitsAndPrunes() {
        assertThat(spelunk(
                                "files",
                                tree.root(),
                                "-w",
                                "type == 'file'",
                                "--sort",
                                "-size,name",
                                "--limit",
                                3,
                                "--fields",
                                "size",
                                "-o",
                                "csv")
                        .text())
                .isEqualTo("size\n100\n99\n98");
        assertThat(spelunk(
                                "files",
                                tree.root(),
                                "--prune",
                                "name != 'plain'",
                                "-w",
                                "depth > 1",
                                "--sort",
                                "name",
                                "--fields",
                                "name",
                                "-o",
                                "csv")
                        .text())
                .isEqualTo("name\nfive.log\ninner");
        assertThat(top("-w", "size > 1", "--explain").text())
                .isEqualTo("source: walk " + tree.root() + " to depth 1\nfilter: size > 1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aWhereFileReadsTheSameHoweverItWasSaved(String encoding) throws IOException {
        Path file = Files.writeString(
                folder.resolve("where"), "\uFEFFname == 'café'\r\n  and type == 'dir'\r\n", Charset.forName(encoding));
        assertThat(top("--where-file", file, "--fields", "name", "-o", "csv").text())
                .isEqualTo("name\ncafé");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--where|sise > 1|unknown field 'sise'; the fields are path, name, type",
                "--fields|a=sise|unknown field 'sise'; the fields are path, name, type",
                "--sort|-sise|unknown field 'sise'; the fields are path, name, type",
                "--where|size > and|at column 8: size > ^and",
                "--output|yaml|the formats are table, json",
                "--limit|-1|cannot be negative",
                "--colour|x|Unknown option"
            })
    void wrongUsageIsOneLineAndStatusTwo(String flag, String value, String message) {
        Command.Result result = top(flag, value).run();
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).startsWith("spelunk: ").contains(message).hasLineCount(1);
    }

    @Test
    void anUnreadableDirectoryIsReportedAndTheWalkGoesOn() {
        Command.shell("cd \"$1\"; mkdir locked open; touch open/seen; chmod 0 locked", folder)
                .succeed();
        Command.Result result = spelunk("files", folder).unprivileged().run();
        Fs.chmod(folder.resolve("locked"), 0700);
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).contains("open/seen");
        assertThat(result.err()).isEqualTo("spelunk: openat " + folder + "/locked: Permission denied (EACCES)\n");
    }

    @Test
    void aMissingRootPrintsNoHalfDocument() {
        Command.Result result =
                spelunk("files", folder.resolve("none"), "-o", "html").run();
        assertThat(List.of(result.status(), result.out())).containsExactly(1, "");
        assertThat(result.err()).contains("ENOENT").hasLineCount(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"table", "json", "csv"})
    void aClosedPipeEndsQuietlyAndAFullDiskDoesNot(String format) {
        List<String> words = spelunk("files", tree.root(), "-o", format).words();
        assertThat(Command.shell("\"$@\" | head -c 1", words).succeed().err()).isEmpty();
        Command.Result full = Command.shell("\"$@\" > /dev/full", words).run();
        assertThat(full.status()).isEqualTo(1);
        assertThat(full.err()).startsWith("spelunk: cannot write the output").hasLineCount(1);
    }
}
