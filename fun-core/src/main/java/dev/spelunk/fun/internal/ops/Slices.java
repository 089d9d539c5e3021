package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Operators that cut off a beginning or an end. */
public final class Slices {
    private Slices() {}

    public static <T extends @Nullable Object> Seq<T> takeWhile(Seq<T> source, Predicate<? super T> test) {
        return new Stepped<T, T>(source, () -> (element, out) -> test.test(element) && out.push(element));
    }

    public static <T extends @Nullable Object> Seq<T> takeUntil(Seq<T> source, Predicate<? super T> test) {
        return new Stepped<T, T>(source, () -> (element, out) -> {
            boolean last = test.test(element);
            return out.push(element) && !last;
        });
    }

    public static <T extends @Nullable Object> Seq<T> takeLast(Seq<T> source, int count) {
        Counts.require(count, 0, "count");
        return count == 0
                ? source.take(0)
                : Seq.<T>defer(() -> {
                    Ring<T> last = new Ring<>();
                    source.forEach(element -> {
                        if (last.size() == count) {
                            last.remove();
                        }
                        last.add(element);
                    });
                    return last.toList();
                });
    }

    public static <T extends @Nullable Object> Seq<T> drop(Seq<T> source, long count) {
        Counts.require(count, 0, "count");
        return new Stepped<T, T>(source, () -> {
            long[] seen = {0};
            return (element, out) -> seen[0]++ < count || out.push(element);
        });
    }

    public static <T extends @Nullable Object> Seq<T> dropWhile(Seq<T> source, Predicate<? super T> test) {
        return new Stepped<T, T>(source, () -> {
            boolean[] dropping = {true};
            return (element, out) -> {
                dropping[0] = dropping[0] && test.test(element);
                return dropping[0] || out.push(element);
            };
        });
    }

    public static <T extends @Nullable Object> Seq<T> dropLast(Seq<T> source, int count) {
        Counts.require(count, 0, "count");
        return new Stepped<T, T>(source, () -> {
            Ring<T> held = new Ring<>();
            return (element, out) -> {
                held.add(element);
                return held.size() <= count || out.push(held.remove());
            };
        });
    }
}
