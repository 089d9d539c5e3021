package dev.spelunk.fun.function;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs things later. {@link #system()} goes by real time; a test gives one of its own, with a clock that it moves.
 * Nothing here blocks.
 */
@FunctionalInterface
public interface Scheduler {
    /** Runs a task after a delay, never within this call. Returns what calls it off. */
    Runnable schedule(Duration delay, Runnable task);

    /** Runs each task on a new virtual thread. Waiting tasks do not keep the JVM alive. */
    static Scheduler system() {
        return SystemScheduler.INSTANCE;
    }

    /** Calls the supplier after a delay, which must not be negative. Cancelling the future calls it off. */
    @SuppressWarnings("FutureReturnValueIgnored")
    default <R extends @Nullable Object> CompletableFuture<R> delay(Duration delay, Supplier<R> supplier) {
        requireNonNull(supplier);
        CompletableFuture<R> result = new CompletableFuture<>();
        Runnable cancel =
                schedule(RateLimited.requireDelay(delay), () -> result.completeAsync(supplier, Runnable::run));
        result.whenComplete((_, _) -> cancel.run());
        return result;
    }

    /** Calls the supplier as soon as can be, but not within this call. */
    default <R extends @Nullable Object> CompletableFuture<R> defer(Supplier<R> supplier) {
        return delay(Duration.ZERO, supplier);
    }

    /** Passes on at most one call in each period. */
    default <T extends @Nullable Object> RateLimited<T> throttle(
            Duration period, RateLimited.Edge edge, Consumer<T> action) {
        return new RateLimited<T>(this, period, edge, false, action);
    }

    /** Passes on a call only at the edge of a burst, which ends when no call has come for {@code quiet}. */
    default <T extends @Nullable Object> RateLimited<T> debounce(
            Duration quiet, RateLimited.Edge edge, Consumer<T> action) {
        return new RateLimited<T>(this, quiet, edge, true, action);
    }
}
