package dev.spelunk.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** picocli is the judge of the parser that stands in for it. */
class QuickParserTest {
    private static final List<String> VALUES = List.of(
            "5",
            "-1",
            "+3",
            "all",
            "a,b",
            "a,",
            "-size",
            "x=y",
            "=z",
            "-",
            "",
            "yes",
            "two words",
            "\"q,r\"",
            "/tmp",
            "--",
            "-a",
            "99999999999",
            "é");

    @Test
    void whatItReadsItReadsAsPicocliDoes() {
        Random random = new Random(1);
        for (CommandLine each : FullParser.commandLine("").getSubcommands().values()) {
            String name = each.getCommandName();
            List<String> flags = List.copyOf(each.getCommandSpec().optionsMap().keySet());
            for (int round = 0; round < 4 * flags.size(); round++) {
                List<String> words = new ArrayList<>(List.of(name));
                for (int i = random.nextInt(4); i > 0; i--) {
                    String flag = flags.get(random.nextInt(flags.size()));
                    String value = VALUES.get(random.nextInt(VALUES.size()));
                    words.addAll(
                            switch (random.nextInt(6)) {
                                case 0 -> List.of(flag);
                                case 1 -> List.of(value);
                                case 2 -> List.of(flag + (flag.startsWith("--") ? "=" : "") + value);
                                case 3 ->
                                    List.of(flag
                                            + flags.get(random.nextInt(flags.size()))
                                                    .substring(1));
                                default -> List.of(flag, value);
                            });
                }
                Subcommand quick = QuickParser.parse(words.toArray(String[]::new));
                if (quick != null) {
                    assertThat(quick)
                            .as("%s", words)
                            .usingRecursiveComparison()
                            .ignoringFieldsOfTypesMatchingRegexes(
                                    ".*Lambda.*", ".*Runnable", ".*Supplier", ".*PrintStream")
                            .isEqualTo(byPicocli(words));
                }
            }
        }
    }

    private static Object byPicocli(List<String> words) {
        try {
            return FullParser.commandLine(words.getFirst())
                    .parseArgs(words.toArray(String[]::new))
                    .subcommand()
                    .commandSpec()
                    .userObject();
        } catch (CommandLine.ParameterException refusal) {
            throw new AssertionError(words + " should have been left to picocli", refusal);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "journal -xeu ssh -n10 -b -1 _UID=0",
                "lsblk",
                "files /usr -w size>1M --sort -size,name --limit=3",
                "sql -o csv select"
            })
    void anOrdinaryCommandLineNeedsNoPicocli(String words) {
        assertThat(QuickParser.parse(words.split(" ", -1))).isNotNull();
    }
}
