package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Screen;
import java.util.Stack;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** The value of {@code -b}, {@code -n} or {@code --case-sensitive}. As in journalctl, the next word counts as one only if it looks like one. */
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
        boolean given = !words.isEmpty() && fits.test(words.peek());
        flag.setValue(given ? words.pop() : otherwise);
    }

    static final class BootValue extends OptionalValue {
        BootValue() {
            super(word -> word.equals("all") || BOOT.matcher(word).matches(), "0");
        }
    }

    static final class LinesValue extends OptionalValue {
        LinesValue() {
            super(word -> word.equals("all") || word.matches("\\+?\\d{1,18}"), "10");
        }
    }

    static final class TruthValue extends OptionalValue {
        TruthValue() {
            super(word -> Screen.truth(word).isPresent(), "yes");
        }
    }
}
