package dev.spelunk.libc.internal.feed;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The same values, and an action that the first close runs. */
public final class Closing<T> extends Operator<T, T> {
    private final AtomicReference<@Nullable Runnable> action;

    public Closing(Stage<T> source, Runnable action) {
        super(source);
        this.action = new AtomicReference<>(requireNonNull(action));
    }

    @Override
    public @Nullable T poll() {
        return source.poll();
    }

    @Override
    public void close() {
        try {
            source.close();
        } finally {
            Runnable once = action.getAndSet(null);
            if (once != null) {
                once.run();
            }
        }
    }
}
