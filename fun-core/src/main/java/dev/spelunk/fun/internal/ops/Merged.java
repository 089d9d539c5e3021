package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes one sequence of several that are open at once. A source is read again only when the next element is wanted. */
public final class Merged {
    private Merged() {}

    public static <T extends @Nullable Object> Seq<T> inTurn(List<? extends Iterable<? extends T>> sources) {
        List<Seq<T>> seqs = Cursor.<T>widenAll(sources);
        return () -> {
            List<Cursor<T>> cursors = Cursor.each(seqs);
            Deque<Cursor<T>> turns = new ArrayDeque<>(cursors);
            return new Stage<T>(cursors) {
                @Override
                public boolean tryAdvance(Consumer<? super T> action) {
                    for (Cursor<T> next = turns.poll(); next != null; next = turns.poll()) {
                        if (next.tryAdvance(action)) {
                            return turns.add(next);
                        }
                    }
                    return false;
                }
            };
        };
    }

    public static <T extends @Nullable Object> Seq<T> inOrder(
            List<? extends Iterable<? extends T>> sources, Comparator<? super T> order) {
        List<Seq<T>> seqs = Cursor.<T>widenAll(sources);
        return () -> {
            List<Cursor<T>> cursors = Cursor.each(seqs);
            Queue<Integer> spent = new ArrayDeque<>(Seq.range(0, cursors.size()).toList());
            Queue<Integer> ready = new PriorityQueue<>((a, b) -> {
                int result =
                        order.compare(cursors.get(a).current(), cursors.get(b).current());
                return result != 0 ? result : a - b;
            });
            return new Stage<T>(cursors) {
                @Override
                public boolean tryAdvance(Consumer<? super T> action) {
                    for (Integer index = spent.poll(); index != null; index = spent.poll()) {
                        if (cursors.get(index).advance()) {
                            ready.add(index);
                        }
                    }
                    Integer least = ready.poll();
                    if (least == null) {
                        return false;
                    }
                    spent.add(least);
                    action.accept(cursors.get(least).current());
                    return true;
                }
            };
        };
    }
}
