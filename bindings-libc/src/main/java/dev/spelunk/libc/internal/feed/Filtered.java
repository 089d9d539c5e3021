package dev.spelunk.libc.internal.feed;

import static java.util.Objects.requireNonNull;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The values that pass a test. */
public final class Filtered<T> extends Operator<T, T> {
    private final Predicate<? super T> test;
    private boolean busy;

    public Filtered(Stage<T> source, Predicate<? super T> test) {
        super(source);
        this.test = requireNonNull(test);
    }

    @Override
    public @Nullable T poll() {
        int rejected = 0;
        T value;
        while ((value = source.poll()) != null) {
            if (test.test(value)) {
                return value;
            } else if (++rejected == TURN) {
                break;
            }
        }
        busy = rejected == TURN;
        return null;
    }

    @Override
    public long patience() {
        return busy ? BUSY : source.patience();
    }
}
