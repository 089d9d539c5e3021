package dev.spelunk.cli.systemd;

import dev.spelunk.cli.ValueRule;
import java.util.Stack;
import picocli.CommandLine;

/** The value of {@code -b}, {@code -n} or {@code --case-sensitive}. As in journalctl, the next word counts as one only if it looks like one. */
abstract class OptionalValue implements CommandLine.IParameterConsumer, ValueRule {
    private final String pattern;
    private final String otherwise;

    OptionalValue(String pattern, String otherwise) {
        this.pattern = pattern;
        this.otherwise = otherwise;
    }

    @Override
    public String pattern() {
        return pattern;
    }

    @Override
    public String otherwise() {
        return otherwise;
    }

    @Override
    public boolean splits() {
        return false;
    }

    @Override
    public void consumeParameters(
            Stack<String> words, CommandLine.Model.ArgSpec flag, CommandLine.Model.CommandSpec command) {
        boolean given = !words.isEmpty() && words.peek().matches(pattern);
        flag.setValue(given ? words.pop() : otherwise);
    }

    static final class BootValue extends OptionalValue {
        BootValue() {
            super("all|(\\p{XDigit}{32}(?=[+-]|$))?([+-]?\\d{1,9})?", "0");
        }
    }

    static final class LinesValue extends OptionalValue {
        LinesValue() {
            super("all|\\+?\\d{1,18}", "10");
        }
    }

    static final class TruthValue extends OptionalValue {
        TruthValue() {
            super("(?i)1|yes|y|true|t|on|0|no|n|false|f|off", "yes");
        }
    }
}
