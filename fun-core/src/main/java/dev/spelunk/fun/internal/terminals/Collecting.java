package dev.spelunk.fun.internal.terminals;

import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collector;
import org.jspecify.annotations.Nullable;

/** One run of a collector, with the type of its container hidden. */
public record Collecting<T extends @Nullable Object, R extends @Nullable Object>(Consumer<T> add, Supplier<R> finish) {
    public static <T extends @Nullable Object, R extends @Nullable Object> Collecting<T, R> start(
            Collector<? super T, ?, R> collector) {
        return withContainer(collector);
    }

    private static <T extends @Nullable Object, A extends @Nullable Object, R extends @Nullable Object>
            Collecting<T, R> withContainer(Collector<? super T, A, R> collector) {
        A container = collector.supplier().get();
        BiConsumer<A, ? super T> add = collector.accumulator();
        return new Collecting<T, R>(
                element -> add.accept(container, element),
                () -> collector.finisher().apply(container));
    }
}
