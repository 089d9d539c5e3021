package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** Operators that gather neighbours into lists. */
public final class Batches {
    private Batches() {}

    private abstract static class Batch<T extends @Nullable Object> implements Step<T, List<T>> {
        List<T> batch = new ArrayList<>();

        boolean send(Gatherer.Downstream<List<T>> out) {
            List<T> full = Collections.unmodifiableList(batch);
            batch = new ArrayList<>();
            return out.push(full);
        }

        @Override
        public void finish(Gatherer.Downstream<List<T>> out) {
            if (!batch.isEmpty()) {
                send(out);
            }
        }
    }

    public static <T extends @Nullable Object> Seq<List<T>> chunk(Seq<T> source, int size) {
        Counts.require(size, 1, "size");
        return new Stepped<T, List<T>>(source, () -> new Batch<T>() {
            @Override
            public boolean accept(T element, Gatherer.Downstream<List<T>> out) {
                batch.add(element);
                return batch.size() < size || send(out);
            }
        });
    }

    public static <T extends @Nullable Object> Seq<List<T>> split(Seq<T> source, Predicate<? super T> isMarker) {
        return new Stepped<T, List<T>>(source, () -> new Batch<T>() {
            @Override
            public boolean accept(T element, Gatherer.Downstream<List<T>> out) {
                return isMarker.test(element) ? send(out) : batch.add(element);
            }
        });
    }

    public static <T extends @Nullable Object> Seq<List<T>> windows(Seq<T> source, int size, int step) {
        Counts.require(size, 1, "size");
        Counts.require(step, 1, "step");
        return new Stepped<T, List<T>>(source, () -> {
            Ring<T> window = new Ring<>();
            long[] start = {0};
            return (element, out) -> {
                if (window.size() == size) {
                    window.remove();
                    start[0]++;
                }
                window.add(element);
                return window.size() < size || start[0] % step != 0 || out.push(window.toList());
            };
        });
    }
}
