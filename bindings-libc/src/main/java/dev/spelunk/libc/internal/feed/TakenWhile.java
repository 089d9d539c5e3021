package dev.spelunk.libc.internal.feed;

import static java.util.Objects.requireNonNull;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The values before the first that fails a test. */
public final class TakenWhile<T> extends Operator<T, T> {
    private final Predicate<? super T> test;
    private volatile boolean ended;

    public TakenWhile(Stage<T> source, Predicate<? super T> test) {
        super(source);
        this.test = requireNonNull(test);
    }

    @Override
    public @Nullable T poll() {
        T value = ended ? null : source.poll();
        if (value != null && !test.test(value)) {
            ended = true;
            return null;
        }
        return value;
    }

    @Override
    public long patience() {
        return ended ? FOREVER : source.patience();
    }

    @Override
    public boolean isOpen() {
        return !ended && source.isOpen();
    }
}
