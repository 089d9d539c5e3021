package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Sequences one after another. A chain of {@code concat} calls is run as one flat list, so it takes no stack. */
public final class Concatenated<T extends @Nullable Object> implements Seq<T> {
    private final Seq<T> head;
    private final Seq<T> tail;

    private Concatenated(Seq<T> head, Seq<T> tail) {
        this.head = head;
        this.tail = tail;
    }

    public static <T extends @Nullable Object> Seq<T> of(Seq<T> head, Iterable<? extends T> tail) {
        return new Concatenated<T>(head, Cursor.<T>widen(tail));
    }

    public static <T extends @Nullable Object> Seq<T> cycle(Seq<T> source) {
        return Seq.<T>defer(() -> {
            AtomicBoolean gaveAny = new AtomicBoolean(true);
            return Seq.repeat(source.tap(_ -> gaveAny.setPlain(true)))
                    .takeWhile(_ -> gaveAny.getAndSet(false))
                    .<T>flatMap(pass -> pass);
        });
    }

    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        return flat().forEachWhile(sink);
    }

    @Override
    public Source<T> open() {
        return flat().open();
    }

    private Seq<T> flat() {
        Deque<Seq<T>> pending = new ArrayDeque<>(List.of(this));
        return Seq.<Deque<Seq<T>>, Seq<T>>using(
                        () -> pending,
                        _ -> {
                            while (pending.peek() instanceof Concatenated<T> both) {
                                pending.pop();
                                pending.push(both.tail);
                                pending.push(both.head);
                            }
                            return pending.poll();
                        },
                        _ -> {})
                .<T>flatMap(part -> part);
    }
}
