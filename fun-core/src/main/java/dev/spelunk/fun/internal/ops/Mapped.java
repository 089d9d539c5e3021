package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A function's result for each element. */
public record Mapped<T extends @Nullable Object, R extends @Nullable Object>(
        Seq<T> source, Function<? super T, ? extends R> mapper) implements Seq<R> {
    @Override
    public boolean forEachWhile(Predicate<? super R> sink) {
        Function<? super T, ? extends R> function = mapper;
        return source.forEachWhile(element -> sink.test(function.apply(element)));
    }

    @Override
    public Source<R> open() {
        Cursor<T> upstream = new Cursor<>(source);
        return new Stage<R>(upstream) {
            @Override
            public boolean tryAdvance(Consumer<? super R> action) {
                if (!upstream.advance()) {
                    return false;
                }
                action.accept(mapper.apply(upstream.current()));
                return true;
            }
        };
    }
}
