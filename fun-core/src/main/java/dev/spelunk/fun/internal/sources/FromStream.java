package dev.spelunk.fun.internal.sources;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The elements of a stream, which its only pass closes. */
public final class FromStream<T extends @Nullable Object> implements Seq<T> {
    private final Stream<T> stream;
    private final OneShot pass = new OneShot();

    public FromStream(Stream<T> stream) {
        this.stream = stream;
    }

    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        pass.claim();
        try (stream) {
            return stream.sequential().allMatch(sink);
        }
    }

    @Override
    public Source<T> open() {
        pass.claim();
        Spliterator<T> elements = stream.sequential().spliterator();
        return new Source<T>() {
            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                return elements.tryAdvance(action);
            }

            @Override
            public void close() {
                stream.close();
            }
        };
    }
}
