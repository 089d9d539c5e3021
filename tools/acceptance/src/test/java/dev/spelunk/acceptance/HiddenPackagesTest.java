package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The direction of imports among the packages that are not exported, as jdeps finds them in the built classes. */
class HiddenPackagesTest {
    private static final String JOURNAL = "dev.spelunk.systemd.internal.journal.";
    private static final Map<String, Set<String>> IMPORTS = new TreeMap<>();

    @BeforeAll
    static void readImports() throws IOException {
        try (Stream<Path> modules = Files.list(Rig.root())) {
            for (Path classes : modules.map(module -> module.resolve("target/classes"))
                    .filter(Files::isDirectory)
                    .toList()) {
                List<String> arguments = new ArrayList<>(List.of("-verbose:package", "-filter:package"));
                try (Stream<Path> files = Files.walk(classes)) {
                    files.map(Path::toString)
                            .filter(file -> file.contains("/internal/") && file.endsWith(".class"))
                            .forEach(arguments::add);
                }
                if (arguments.size() > 2) {
                    readImports(arguments);
                }
            }
        }
    }

    private static void readImports(List<String> arguments) {
        StringWriter report = new StringWriter();
        PrintWriter out = new PrintWriter(report);
        assertThat(ToolProvider.findFirst("jdeps").orElseThrow().run(out, out, arguments.toArray(String[]::new)))
                .as(report::toString)
                .isZero();
        Pattern.compile("(?m)^ +(dev\\.spelunk\\S+) +-> (dev\\.spelunk\\S*\\.internal\\S*)")
                .matcher(report.toString())
                .results()
                .forEach(edge -> IMPORTS.computeIfAbsent(edge.group(1), _ -> new TreeSet<>())
                        .add(edge.group(2)));
    }

    @Test
    void theyFormNoCycle() {
        assertThat(IMPORTS.keySet()).anyMatch(name -> name.contains(".fun.")).anyMatch(name -> name.contains(".libc."));
        Map<String, Set<String>> left = new TreeMap<>(IMPORTS);
        // What imports nothing that is left, or is imported by nothing that is left, lies on no cycle.
        boolean shrunk = true;
        while (shrunk) {
            Set<String> imported = left.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
            Set<String> names = Set.copyOf(left.keySet());
            shrunk = left.entrySet()
                    .removeIf(
                            each -> !imported.contains(each.getKey()) || Collections.disjoint(each.getValue(), names));
        }
        assertThat(left).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "entry, ''",
        "input, ''",
        "format, entry input",
        "plan, entry",
        "source, entry plan",
        "direct, entry format plan source",
        "text, entry input plan source",
        "library, entry plan source",
        "print, entry input"
    })
    void aPackageOfTheJournalImportsOnlyThoseBelowIt(String name, String allowed) {
        assertThat(IMPORTS).containsKey(JOURNAL + "open");
        assertThat(IMPORTS.getOrDefault(JOURNAL + name, Set.of()).stream()
                        .filter(each -> each.startsWith(JOURNAL))
                        .map(each -> each.substring(JOURNAL.length())))
                .isSubsetOf(allowed.split(" ", -1));
    }
}
