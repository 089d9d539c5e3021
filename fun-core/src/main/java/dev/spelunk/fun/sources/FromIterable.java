package dev.spelunk.fun.sources;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The elements of an iterable. */
public record FromIterable<T extends @Nullable Object>(Iterable<T> iterable) implements Seq<T> {
    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        if (iterable instanceof ArrayList<T> list) {
            // A loop of its own keeps the commonest iterator inlined, however many other kinds the program has.
            for (Iterator<T> values = list.iterator(); values.hasNext(); ) {
                if (!sink.test(values.next())) {
                    return false;
                }
            }
            return true;
        }
        for (T value : iterable) {
            if (!sink.test(value)) {
                return false;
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
