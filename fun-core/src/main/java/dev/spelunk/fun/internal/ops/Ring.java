package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A queue that, unlike {@code ArrayDeque}, holds nulls. */
final class Ring<T extends @Nullable Object> {
    private static final Object NULL = new Object();

    private final ArrayDeque<Object> elements = new ArrayDeque<>();

    int size() {
        return elements.size();
    }

    boolean add(T element) {
        return elements.add(element == null ? NULL : element);
    }

    T remove() {
        return unmask(elements.remove());
    }

    List<T> toList() {
        return Seq.from(elements).<T>map(this::unmask).toList();
    }

    @SuppressWarnings({"unchecked", "NullAway", "ReferenceEquality"}) // NULL is there only if a null T was added
    private T unmask(Object element) {
        return element == NULL ? null : (T) element;
    }
}
