package dev.spelunk.libc.internal.feed;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The result of a function for each value. */
public final class Mapped<T, R> extends Operator<T, R> {
    private final Function<? super T, ? extends R> mapper;

    public Mapped(Stage<T> source, Function<? super T, ? extends R> mapper) {
        super(source);
        this.mapper = requireNonNull(mapper);
    }

    @Override
    public @Nullable R poll() {
        T value = source.poll();
        return value == null ? null : requireNonNull(mapper.apply(value));
    }
}
