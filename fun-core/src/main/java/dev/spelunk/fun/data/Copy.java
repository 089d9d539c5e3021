package dev.spelunk.fun.data;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.IntSeq;
import java.lang.reflect.Array;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Copies nested data depth first. A container is made on entering it, so that a cycle finds it, and filled on leaving. */
final class Copy {
    private record Frame(
            Object copy, Iterator<?> rest, List<@Nullable Object> copied, Consumer<List<@Nullable Object>> fill) {}

    private final IdentityHashMap<Object, Object> copies = new IdentityHashMap<>();
    private final Deque<Frame> frames = new ArrayDeque<>();
    private final boolean frozen;

    private Copy(boolean frozen) {
        this.frozen = frozen;
    }

    static Object of(Object root, boolean frozen) {
        Copy walk = new Copy(frozen);
        Object result = requireNonNull(walk.enter(root));
        for (Frame top = walk.frames.peek(); top != null; top = walk.frames.peek()) {
            if (top.rest().hasNext()) {
                top.copied().add(walk.enter(top.rest().next()));
            } else {
                top.fill().accept(top.copied());
                walk.frames.pop();
            }
        }
        return result;
    }

    private @Nullable Object enter(@Nullable Object value) {
        Object known = copies.get(value);
        Collection<?> contents = known == null ? Member.contents(value) : null;
        if (value == null || contents == null) {
            return known == null ? value : known;
        }
        Frame frame = frame(value, contents.iterator());
        frames.push(frame);
        copies.put(value, frame.copy());
        return frame.copy();
    }

    @SuppressWarnings("unchecked") // a comparator is given only copies of what it ordered before
    private Frame frame(Object value, Iterator<?> contents) {
        List<@Nullable Object> copied = new ArrayList<>();
        if (value instanceof Map<?, ?> original) {
            Map<@Nullable Object, @Nullable Object> map = value instanceof SortedMap<?, ?> sorted
                    ? new TreeMap<@Nullable Object, @Nullable Object>(
                            (Comparator<@Nullable Object>) sorted.comparator())
                    : new LinkedHashMap<@Nullable Object, @Nullable Object>();
            return new Frame(frozen ? Collections.unmodifiableMap(map) : map, contents, copied, values -> {
                Iterator<?> keys = original.keySet().iterator();
                values.forEach(each -> map.put(keys.next(), each));
            });
        }
        if (value instanceof Set<?>) {
            Set<@Nullable Object> set = value instanceof SortedSet<?> sorted
                    ? new TreeSet<@Nullable Object>((Comparator<@Nullable Object>) sorted.comparator())
                    : new LinkedHashSet<@Nullable Object>();
            return new Frame(frozen ? Collections.unmodifiableSet(set) : set, contents, copied, set::addAll);
        }
        if (value.getClass().isArray() && !frozen) {
            Object array = Array.newInstance(value.getClass().componentType(), Array.getLength(value));
            return new Frame(
                    array,
                    contents,
                    copied,
                    values -> IntSeq.range(0, values.size()).forEach(i -> Array.set(array, i, values.get(i))));
        }
        @SuppressWarnings("JdkObsolete") // the one list that is a queue too, and holds nulls
        List<@Nullable Object> list =
                value instanceof Queue<?> ? new LinkedList<@Nullable Object>() : new ArrayList<@Nullable Object>();
        return new Frame(frozen ? Collections.unmodifiableList(list) : list, contents, copied, list::addAll);
    }
}
