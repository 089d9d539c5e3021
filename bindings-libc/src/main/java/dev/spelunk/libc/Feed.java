package dev.spelunk.libc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.fun.internal.query.Where;
import dev.spelunk.libc.internal.feed.Awaiting;
import dev.spelunk.libc.internal.feed.Batched;
import dev.spelunk.libc.internal.feed.Closing;
import dev.spelunk.libc.internal.feed.Debounced;
import dev.spelunk.libc.internal.feed.Filtered;
import dev.spelunk.libc.internal.feed.Gathered;
import dev.spelunk.libc.internal.feed.Input;
import dev.spelunk.libc.internal.feed.Mapped;
import dev.spelunk.libc.internal.feed.Merged;
import dev.spelunk.libc.internal.feed.Stage;
import dev.spelunk.libc.internal.feed.TakenWhile;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/**
 * A live source of values, such as input events, hotplug, or a journal that is followed. Several merge into one, so
 * that one thread waits on them all. The operators run on the thread that reads, and start no thread of their own.
 *
 * <p>A waiting thread uses no CPU, and a virtual one does not hold its carrier. Closing the feed or its owner ends its
 * sequences. An interrupt throws an {@link ErrnoException} with {@code EINTR} and leaves the thread's status set. One
 * thread at a time reads a feed, and each value is delivered once. After you have applied an operator, read only the
 * feed that it returned.
 *
 * <p>Most feeds are views of an owner, such as a device or a socket, and need no closing. One that holds descriptors of
 * its own, as a journal's does, gives them back when it is closed.
 *
 * @param <T> the type of the values
 */
public final class Feed<T> implements AutoCloseable {
    private static final Duration NO_TIMEOUT = Duration.ofSeconds(Long.MAX_VALUE);

    final Stage<T> stage;

    /** Names it in errors. */
    private final Object subject;

    /** What is known of the values as rows; null if nothing is. */
    private final @Nullable Schema schema;

    private final List<String> warnings;

    Feed(Stage<T> stage, Object subject) {
        this(stage, subject, null, List.of());
    }

    private Feed(Stage<T> stage, Object subject, @Nullable Schema schema, List<String> warnings) {
        this.stage = stage;
        this.subject = subject;
        this.schema = schema;
        this.warnings = warnings;
    }

    /**
     * A feed of your own. It ends when {@code ready} is closed, which {@code poll} may do.
     *
     * @param ready becomes readable when there may be a value. One that epoll refuses, such as a regular file, is looked
     *     at every 50 ms
     * @param poll returns the next value, or null when there is none now; it never blocks
     */
    public static <T> Feed<T> of(Fd ready, Supplier<@Nullable T> poll) {
        return new Feed<>(new Input<T>(ready, poll, () -> Stage.FOREVER), ready);
    }

    /** A feed that has to be polled after some time even if its descriptor stays quiet; {@code patience} says when. */
    public static <T> Feed<T> of(Fd ready, Supplier<@Nullable T> poll, Supplier<Optional<Duration>> patience) {
        requireNonNull(patience);
        return new Feed<>(
                new Input<T>(ready, poll, () -> Stage.nanos(patience.get().orElse(NO_TIMEOUT))), ready);
    }

    /**
     * The values of all the feeds as they come, taking turns when several have some. It ends when all have. For a
     * set that changes, or a large one, see {@link FeedGroup}.
     */
    public static <T> Feed<T> merge(List<? extends Feed<? extends T>> feeds) {
        List<Stage<? extends T>> stages = new ArrayList<>();
        Set<String> warnings = new LinkedHashSet<>();
        Schema common = null;
        for (Feed<? extends T> feed : feeds) {
            common = stages.isEmpty() || Objects.equals(common, feed.schema) ? feed.schema : null;
            stages.add(feed.stage);
            warnings.addAll(feed.warnings);
        }
        return new Feed<>(new Merged<>(stages), "the merged feed", common, List.copyOf(warnings));
    }

    private Feed<T> ofSameValues(Stage<T> next) {
        return new Feed<>(next, subject, schema, warnings);
    }

    private <R> Feed<R> ofOtherValues(Stage<R> next) {
        return new Feed<>(next, subject, null, warnings);
    }

    /** The result of {@code mapper} for each value, typically to give feeds a common type before merging them. */
    public <R> Feed<R> map(Function<? super T, ? extends R> mapper) {
        return ofOtherValues(new Mapped<T, R>(stage, mapper));
    }

    /** The values that pass a test. */
    public Feed<T> filter(Predicate<? super T> test) {
        return ofSameValues(new Filtered<>(stage, test));
    }

    /**
     * The rows that pass an expression, as in {@link Query#where(String, Object...)}. In it, {@code now()} is the moment
     * of this call. Reading throws an {@link IllegalArgumentException} for a value that is not a {@link Row}.
     *
     * @throws ExpressionException if the expression is malformed, or cannot be meant for these rows
     */
    public Feed<T> where(String expression, @Nullable Object... arguments) {
        return where(new Where(requireNonNullElse(schema, Schema.ANY)).and(expression, arguments));
    }

    /** As {@link #where(String, Object...)}, for a condition that is a value. */
    public Feed<T> where(Criterion condition) {
        return where(new Where(requireNonNullElse(schema, Schema.ANY)).and(condition));
    }

    private Feed<T> where(Where clause) {
        Where run = clause.forRun();
        Stage<T> passing = new Filtered<>(stage, value -> {
            if (value instanceof Row row) {
                return run.passes(row);
            }
            throw new IllegalArgumentException(
                    "where tests rows, and a " + value.getClass().getName() + " is not a Row; use filter");
        });
        return new Feed<>(
                passing,
                subject,
                schema,
                Seq.from(warnings).concat(run.warnings()).toList());
    }

    /**
     * The same feed, whose {@code where} checks expressions as that query's does. A source of your own calls this; the
     * feeds of the libraries know their fields already.
     */
    public Feed<T> withFieldsOf(Query<?> rows) {
        return new Feed<>(
                stage,
                subject,
                Schema.of(rows),
                Seq.from(warnings).concat(rows.warnings()).toList());
    }

    /** What in this feed's expressions is valid but probably not what was meant, as in {@link Query#warnings()}. */
    public List<String> warnings() {
        return warnings;
    }

    /** A feed that ends at the first value that fails {@code test}, and leaves the owner open. */
    public Feed<T> takeWhile(Predicate<? super T> test) {
        return ofSameValues(new TakenWhile<>(stage, test));
    }

    /**
     * What a gatherer makes of the values. Its state lasts as long as the feed, over all reads and timeouts. Its finisher
     * runs when this feed's source ends.
     */
    public <R> Feed<R> gather(Gatherer<? super T, ?, R> gatherer) {
        return ofOtherValues(new Gathered<>(stage, gatherer));
    }

    /**
     * The values in lists. A list comes when it has {@code count} values, when its first was read {@code longestWait}
     * ago, or when the source ends. No list is empty.
     */
    public Feed<List<T>> batch(int count, Duration longestWait) {
        if (count < 1) {
            throw new IllegalArgumentException("a batch has at least one value, not " + count);
        }
        return ofOtherValues(new Batched<>(stage, count, requireNotNegative(longestWait)));
    }

    /** The last value of each burst. It comes when no other has followed it for {@code quiet}, or when the source ends. */
    public Feed<T> debounce(Duration quiet) {
        return ofSameValues(new Debounced<>(stage, requireNotNegative(quiet)));
    }

    private static Duration requireNotNegative(Duration time) {
        if (time.isNegative()) {
            throw new IllegalArgumentException("a time to wait cannot be negative: " + time);
        }
        return time;
    }

    /** The same values, in a feed whose first {@link #close()} also runs {@code action}: to close what was opened for it. */
    public Feed<T> onClose(Runnable action) {
        return ofSameValues(new Closing<>(stage, action));
    }

    /**
     * Waits for the next value. Empty after the timeout, or if the feed ends meanwhile. If values come faster than a
     * filter can reject them, it returns after the timeout or half a second, whichever is later.
     *
     * @throws IllegalStateException if the feed or its owner was closed before, and no value is left
     */
    public Optional<T> next(Duration timeout) {
        return Optional.ofNullable(Awaiting.next(openStage(), requireNonNull(timeout)));
    }

    /** The values as they come, until the feed ends. Stopping early leaves the feed open. */
    public Seq<T> seq() {
        return seq(NO_TIMEOUT);
    }

    /** The values as they come, until the feed ends or none has come for {@code idleTimeout}. */
    public Seq<T> seq(Duration idleTimeout) {
        requireNonNull(idleTimeout);
        return Seq.<Stage<T>, T>using(this::openStage, open -> Awaiting.next(open, idleTimeout), _ -> {});
    }

    private Stage<T> openStage() {
        if (stage.isClosed()) {
            throw new IllegalStateException(subject + " is closed");
        }
        return stage;
    }

    /** Whether more values may come. */
    public boolean isOpen() {
        return stage.isOpen();
    }

    /**
     * Ends this feed and the feeds that it was made from, and leaves their owners open. Any thread may call it: a waiting
     * reader wakes, and a group drops the feed. What this feed's operators hold back is dropped. To get that first, close
     * the owner, or the feed before those operators, and read to the end.
     */
    @Override
    public void close() {
        stage.close();
    }
}
