package dev.spelunk.fun;

import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a {@link Seq}, with whatever that pass has opened. Write one to make a sequence of your own:
 * {@code Seq<String> lines = () -> new LineSource(path)}.
 *
 * <p>One thread at a time uses a source, and closes it exactly once. It does not ask again after the end.
 *
 * @param <T> the type of the elements
 */
@FunctionalInterface
public interface Source<T extends @Nullable Object> extends AutoCloseable {
    /** Hands the next element to {@code action} and returns true, or returns false at the end. */
    boolean tryAdvance(Consumer<? super T> action);

    /**
     * Hands the remaining elements to {@code sink} until it returns false. Override this where a loop of the source's
     * own is faster.
     *
     * @return true if the end was reached, false if the sink stopped
     */
    default boolean forEachWhile(Predicate<? super T> sink) {
        boolean[] wanted = {true};
        Consumer<T> step = element -> wanted[0] = sink.test(element);
        while (wanted[0]) {
            if (!tryAdvance(step)) {
                return true;
            }
        }
        return false;
    }

    /** Releases what this pass opened. */
    @Override
    default void close() {}
}
