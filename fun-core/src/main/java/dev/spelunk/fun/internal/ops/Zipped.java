package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads several sources in step, from the left, and stops at the first that has ended. */
public final class Zipped {
    private Zipped() {}

    public static <T extends @Nullable Object, U extends @Nullable Object, R extends @Nullable Object> Seq<R> two(
            Seq<T> first, Seq<U> second, BiFunction<? super T, ? super U, ? extends R> combine) {
        return () -> {
            Cursor<T> a = new Cursor<>(first);
            Cursor<U> b = new Cursor<>(second);
            return new Stage<R>(List.of(a, b)) {
                @Override
                public boolean tryAdvance(Consumer<? super R> action) {
                    if (!a.advance() || !b.advance()) {
                        return false;
                    }
                    action.accept(combine.apply(a.current(), b.current()));
                    return true;
                }
            };
        };
    }

    public static <T extends @Nullable Object> Seq<List<T>> all(List<? extends Iterable<? extends T>> sources) {
        List<Seq<T>> seqs = Cursor.<T>widenAll(sources);
        return () -> {
            List<Cursor<T>> cursors = Cursor.each(seqs);
            return new Stage<List<T>>(cursors) {
                @Override
                public boolean tryAdvance(Consumer<? super List<T>> action) {
                    if (cursors.isEmpty() || !Seq.from(cursors).every(Cursor::advance)) {
                        return false;
                    }
                    action.accept(Seq.from(cursors).<T>map(Cursor::current).toList());
                    return true;
                }
            };
        };
    }
}
