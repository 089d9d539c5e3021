package dev.spelunk.libc.internal.own;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A sequence of which each run opens something, reads a sequence that is made of it, and closes it again. */
public final class Scoped {
    private Scoped() {}

    public static <R, T> Seq<T> seq(Supplier<R> open, Function<? super R, Seq<T>> read, Consumer<? super R> close) {
        return () -> {
            R opened = open.get();
            AutoCloseable release = () -> close.accept(opened);
            Source<T> values = Opening.wrap(release, _ -> read.apply(opened).open());
            return new Source<T>() {
                @Override
                public boolean tryAdvance(Consumer<? super T> action) {
                    return values.tryAdvance(action);
                }

                @Override
                public boolean forEachWhile(Predicate<? super T> sink) {
                    return values.forEachWhile(sink);
                }

                @Override
                public void close() {
                    try {
                        values.close();
                    } finally {
                        close.accept(opened);
                    }
                }
            };
        };
    }
}
