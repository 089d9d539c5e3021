package dev.spelunk.cli.systemd;

import java.util.Stack;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** The value of {@code -b} or {@code -n}. As in journalctl, the next word counts as one only if it looks like one. */
abstract class OptionalValue implements CommandLine.IParameterConsumer {
    static final Pattern BOOT = Pattern.compile("(?<id>\\p{XDigit}{32}(?=[+-]|$))?(?<offset>[+-]?\\d{1,9})?");

    private final Predicate<String> fits;
    private final String otherwise;

    OptionalValue(Predicate<String> fits, String otherwise) {
        this.fits = fits;
        this.otherwise = otherwise;
    }

    @Override
    public void consumeParameters(
            Stack<String> words, CommandLine.Model.ArgSpec flag, CommandLine.Model.CommandSpec command) {
        boolean given = !words.isEmpty() && (words.peek().equals("all") || fits.test(words.peek()));
        flag.setValue(given ? words.pop() : otherwise);
    }

    static final class BootValue extends OptionalValue {
        BootValue() {
            super(BOOT.asMatchPredicate(), "0");
        }
    }

    static final class LinesValue extends OptionalValue {
        LinesValue() {
            super(word -> word.matches("\\d{1,18}"), "10");
        }
    }
}
