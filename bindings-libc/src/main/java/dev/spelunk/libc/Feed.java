package dev.spelunk.libc;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.io.Descriptor;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.LibC;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A live source of values, such as input events, hotplug, or a journal that is followed. Several merge into one, so
 * that one thread waits on them all. A feed owns nothing: close what it came from.
 *
 * <p>A waiting thread uses no CPU, and a virtual one does not hold its carrier. Closing the feed's owner ends its
 * sequences. An interrupt throws an {@link ErrnoException} with {@code EINTR} and leaves the thread's status set. One
 * thread at a time reads a feed, and each value is delivered once.
 *
 * @param <T> the type of the values
 */
public final class Feed<T> {
    record Part<T>(Fd ready, Supplier<@Nullable T> poll, Supplier<Optional<Duration>> patience, BooleanSupplier ended) {
        boolean isOpen() {
            return ready.isOpen() && !ended.getAsBoolean();
        }

        /** The same with each value changed, and one more way to end. */
        <R> Part<R> then(Function<? super T, @Nullable R> step, BooleanSupplier alsoEnded) {
            BooleanSupplier either = () -> ended.getAsBoolean() || alsoEnded.getAsBoolean();
            Supplier<@Nullable R> next = () -> {
                T value = poll.get();
                return value == null ? null : step.apply(value);
            };
            return new Part<R>(ready, next, patience, either);
        }
    }

    final List<Part<T>> parts;
    private int turn;

    private Feed(List<Part<T>> parts) {
        this.parts = parts;
    }

    /**
     * A feed of your own. It ends when {@code ready} is closed, which {@code poll} may do.
     *
     * @param ready becomes readable when there may be a value
     * @param poll returns the next value, or null when there is none now; it never blocks
     */
    public static <T> Feed<T> of(Fd ready, Supplier<@Nullable T> poll) {
        return of(ready, poll, Optional::empty);
    }

    /** A feed that has to be polled after some time even if its descriptor stays quiet; {@code patience} says when. */
    public static <T> Feed<T> of(Fd ready, Supplier<@Nullable T> poll, Supplier<Optional<Duration>> patience) {
        return new Feed<>(List.of(
                new Part<T>(requireNonNull(ready), requireNonNull(poll), requireNonNull(patience), () -> false)));
    }

    /**
     * The values of all the feeds as they come, taking turns when several have some. It ends when all have. For a
     * set that changes, or a large one, see {@link FeedGroup}.
     */
    public static <T> Feed<T> merge(List<? extends Feed<? extends T>> feeds) {
        List<Part<T>> all = new ArrayList<>();
        for (Feed<? extends T> feed : feeds) {
            for (Part<? extends T> part : feed.parts) {
                all.add(part.<T>then(value -> value, () -> false));
            }
        }
        return new Feed<>(all);
    }

    /** The result of {@code mapper} for each value, typically to give feeds a common type before merging them. */
    public <R> Feed<R> map(Function<? super T, ? extends R> mapper) {
        requireNonNull(mapper);
        return new Feed<>(parts.stream()
                .map(part -> part.<R>then(value -> requireNonNull(mapper.apply(value)), () -> false))
                .toList());
    }

    /** A feed that ends at the first value that fails {@code test}, and leaves the owner open. */
    public Feed<T> takeWhile(Predicate<? super T> test) {
        requireNonNull(test);
        AtomicBoolean ended = new AtomicBoolean();
        Function<T, @Nullable T> check = value -> {
            ended.set(!test.test(value));
            return ended.get() ? null : value;
        };
        return new Feed<>(
                parts.stream().map(part -> part.<T>then(check, ended::get)).toList());
    }

    /** Waits for the next value. Empty after the timeout, or if the owner is closed meanwhile. */
    public Optional<T> next(Duration timeout) {
        return Optional.ofNullable(requireOpen().await(Deadline.after(timeout)));
    }

    /** The values as they come, until the owner is closed. */
    public Seq<T> seq() {
        return Seq.<Feed<T>, T>using(this::requireOpen, feed -> feed.await(Deadline.NEVER), _ -> {});
    }

    /** The values as they come, until the owner is closed or none has come for {@code idleTimeout}. */
    public Seq<T> seq(Duration idleTimeout) {
        requireNonNull(idleTimeout);
        return Seq.<Feed<T>, T>using(this::requireOpen, feed -> feed.await(Deadline.after(idleTimeout)), _ -> {});
    }

    /** Whether more values may come. */
    public boolean isOpen() {
        return parts.stream().anyMatch(Part::isOpen);
    }

    private Feed<T> requireOpen() {
        if (!parts.isEmpty() && parts.stream().noneMatch(part -> part.ready().isOpen())) {
            throw Descriptor.of(parts.getFirst().ready()).closed();
        }
        return this;
    }

    private @Nullable T await(Deadline deadline) {
        while (true) {
            if (Thread.currentThread().isInterrupted()) {
                Waiting.checkInterrupt(parts.stream().map(Part::ready).toList());
            }
            T value = poll();
            if (value != null) {
                return value;
            }
            if (deadline.hasPassed() || !sleep(deadline)) {
                return null;
            }
        }
    }

    /** The next value, or null if no part has one now. */
    @Nullable
    T poll() {
        for (int tried = 0; tried < parts.size(); tried++) {
            Part<T> part = parts.get(turn);
            turn = turn + 1 == parts.size() ? 0 : turn + 1;
            T value = whileOpen(part, part.poll());
            if (value != null) {
                return value;
            }
        }
        return null;
    }

    /** When it has to be polled again even if its descriptors stay quiet. */
    Optional<Duration> patience() {
        return parts.stream()
                .map(part -> Feed.<Duration>whileOpen(
                        part, () -> part.patience().get().orElse(null)))
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder());
    }

    /** Returns false if nothing is left to wait for. */
    private boolean sleep(Deadline deadline) {
        List<Fd> open = new ArrayList<>();
        Deadline wake = deadline;
        for (Part<T> part : parts) {
            Deadline due = whileOpen(
                    part, () -> part.patience().get().map(Deadline::after).orElse(Deadline.NEVER));
            if (due != null) {
                open.add(part.ready());
                wake = wake.earlier(due);
            }
        }
        if (open.isEmpty()) {
            return false;
        }
        int[] events = new int[open.size()];
        Arrays.fill(events, LibC.POLLIN());
        Waiting.awaitAny(open, events, wake);
        return true;
    }

    // Another thread may close the owner at any moment. That ends the feed, and is not the reader's mistake.
    private static <V> @Nullable V whileOpen(Part<?> part, Supplier<@Nullable V> step) {
        try {
            return part.isOpen() ? step.get() : null;
        } catch (IllegalStateException failure) {
            if (part.ready().isOpen()) {
                throw failure;
            }
            return null;
        }
    }
}
