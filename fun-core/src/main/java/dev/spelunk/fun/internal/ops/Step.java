package dev.spelunk.fun.internal.ops;

import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** One pass of an operator that keeps state. It is written once, and {@link Stepped} both pushes and pulls it. */
@FunctionalInterface
interface Step<T extends @Nullable Object, R extends @Nullable Object> {
    /** Takes an element and sends any results. Returns whether it wants another. */
    boolean accept(T element, Gatherer.Downstream<R> out);

    /** Sends what is left when the input has ended, or when {@link #accept} wanted no more. */
    default void finish(Gatherer.Downstream<R> out) {}
}
