package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Nested elements in one row. It keeps its own stack, so any depth will do. */
public record Flattened(Seq<?> source, int depth) implements Seq<@Nullable Object> {
    public Flattened {
        Counts.require(depth, 0, "depth");
    }

    @Override
    public Source<@Nullable Object> open() {
        List<Cursor<?>> levels = new ArrayList<>(List.of(new Cursor<>(source)));
        List<Object> path = new ArrayList<>(List.of(source));
        Set<Object> entered = Collections.newSetFromMap(new IdentityHashMap<>());
        return new Stage<@Nullable Object>(levels) {
            @Override
            public boolean tryAdvance(Consumer<? super @Nullable Object> action) {
                while (!levels.isEmpty()) {
                    if (!levels.getLast().advance()) {
                        levels.removeLast();
                        entered.remove(path.removeLast());
                        continue;
                    }
                    Object element = levels.getLast().current();
                    Seq<?> nested = levels.size() > depth ? null : elements(element);
                    if (element == null || nested == null) {
                        action.accept(element);
                        return true;
                    }
                    if (!entered.add(element)) {
                        throw new IllegalArgumentException("cannot flatten a collection that contains itself");
                    }
                    levels.add(new Cursor<>(nested));
                    path.add(element);
                }
                return false;
            }
        };
    }

    // Not every Iterable: a Path is one, of paths, without end.
    private static @Nullable Seq<?> elements(@Nullable Object value) {
        return switch (value) {
            case Seq<?> seq -> seq;
            case Collection<?> collection -> Seq.from(collection);
            case Object array
            when array.getClass().isArray() -> Seq.times(Array.getLength(array), i -> Array.get(array, i));
            case null, default -> null;
        };
    }
}
