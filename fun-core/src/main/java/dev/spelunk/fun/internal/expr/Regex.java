package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.ExpressionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** A search by regular expression that neither overflows the caller's stack nor backtracks for ever. */
final class Regex {
    private static final long MAX_READS = 100_000_000;
    private static final long LARGE_STACK = 256L << 20;

    private final Pattern pattern;

    Regex(String regex) {
        try {
            pattern = Pattern.compile(regex);
        } catch (PatternSyntaxException e) {
            throw new ExpressionException("bad regular expression: " + e.getDescription());
        }
    }

    boolean isFoundIn(String text) {
        try {
            return search(text);
        } catch (StackOverflowError _) {
            return searchOnLargeStack(text);
        }
    }

    private boolean search(String text) {
        return pattern.matcher(new Metered(text)).find();
    }

    // java.util.regex recurses for each repeat of a group, so (a|b)* overflows an ordinary stack on a few pages of
    // text.
    private boolean searchOnLargeStack(String text) {
        // Neither outcome takes heap to hand over, so a full heap cannot leave this thread waiting.
        AtomicBoolean found = new AtomicBoolean();
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        Thread thread = Thread.ofPlatform()
                .daemon()
                .stackSize(LARGE_STACK)
                .uncaughtExceptionHandler((_, thrown) -> failure.set(thrown))
                .start(() -> found.set(search(text)));
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return switch (failure.get()) {
            case null -> found.get();
            case ExpressionException refused -> throw refused;
            case OutOfMemoryError noHeap -> throw noHeap;
            default ->
                throw new ExpressionException("the regular expression repeats a group too often for text of "
                        + text.length() + " characters; use a class such as [ab]*");
        };
    }

    /** Text that counts how often the matcher looks at it. */
    private static final class Metered implements CharSequence {
        private final String text;
        private long left;

        Metered(String text) {
            this.text = text;
            this.left = MAX_READS + 100L * text.length();
        }

        @Override
        public char charAt(int index) {
            if (--left < 0) {
                throw new ExpressionException(
                        "the regular expression backtracks too much on text of " + text.length() + " characters");
            }
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
