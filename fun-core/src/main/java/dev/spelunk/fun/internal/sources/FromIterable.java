package dev.spelunk.fun.internal.sources;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The elements of an iterable. */
public record FromIterable<T extends @Nullable Object>(Iterable<T> iterable) implements Seq<T> {
    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        if (iterable instanceof ArrayList<T> list && list.getClass() == ArrayList.class) {
            return byIndex(list, sink);
        }
        for (T value : iterable) {
            if (!sink.test(value)) {
                return false;
            }
        }
        return true;
    }

    /** The commonest source gets a counted loop of its own, which the JIT compiles far better than an iterator's. */
    private static <T extends @Nullable Object> boolean byIndex(ArrayList<T> list, Predicate<? super T> sink) {
        int size = list.size();
        for (int i = 0; i < size; i++) {
            if (!sink.test(list.get(i))) {
                return false;
            }
            if (list.size() != size) {
                throw new ConcurrentModificationException();
            }
        }
        return true;
    }

    @Override
    public Source<T> open() {
        Iterator<T> iterator = iterable.iterator();
        return action -> {
            if (!iterator.hasNext()) {
                return false;
            }
            action.accept(iterator.next());
            return true;
        };
    }
}
