package dev.spelunk.fun.internal.sources;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The values read from a resource that each pass opens and closes. */
public record Using<R, T>(
        Supplier<? extends R> opener, Function<? super R, @Nullable T> reader, Consumer<? super R> closer)
        implements Seq<T> {
    @Override
    public Source<T> open() {
        R resource = opener.get();
        return new Source<T>() {
            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                T value = reader.apply(resource);
                if (value == null) {
                    return false;
                }
                action.accept(value);
                return true;
            }

            @Override
            public boolean forEachWhile(Predicate<? super T> sink) {
                for (T value = reader.apply(resource); value != null; value = reader.apply(resource)) {
                    if (!sink.test(value)) {
                        return false;
                    }
                }
                return true;
            }

            @Override
            public void close() {
                closer.accept(resource);
            }
        };
    }
}
