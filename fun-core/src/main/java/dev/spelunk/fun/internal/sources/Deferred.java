package dev.spelunk.fun.internal.sources;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An iterable that is made anew for each pass. */
public record Deferred<T extends @Nullable Object>(Supplier<? extends Iterable<T>> supplier) implements Seq<T> {
    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        return Seq.<T>from(supplier.get()).forEachWhile(sink);
    }

    @Override
    public Source<T> open() {
        return Seq.<T>from(supplier.get()).open();
    }
}
