package dev.spelunk.fun.internal.ops;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The elements of an iterable for each element. */
public record FlatMapped<T extends @Nullable Object, R extends @Nullable Object>(
        Seq<T> source, Function<? super T, ? extends Iterable<? extends R>> mapper) implements Seq<R> {
    @Override
    public boolean forEachWhile(Predicate<? super R> sink) {
        return source.forEachWhile(element -> inner(element).forEachWhile(sink));
    }

    private Seq<R> inner(T element) {
        return Cursor.<R>widen(requireNonNull(mapper.apply(element), "flatMap's function returned null"));
    }

    @Override
    public Source<R> open() {
        Cursor<T> outer = new Cursor<>(source);
        Cursor<R> none = new Cursor<>(Seq.<R>of());
        List<Source<?>> inputs = Arrays.asList(outer, none);
        return new Stage<R>(inputs) {
            private Cursor<R> inner = none;

            @Override
            public boolean tryAdvance(Consumer<? super R> action) {
                while (!inner.tryAdvance(action)) {
                    if (!outer.advance()) {
                        return false;
                    }
                    inner = new Cursor<>(inner(outer.current()));
                    inputs.set(1, inner);
                }
                return true;
            }
        };
    }
}
