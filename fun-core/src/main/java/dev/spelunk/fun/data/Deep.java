package dev.spelunk.fun.data;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.calls.Arguments;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Operations on nested maps, collections and arrays. They work at any depth, and on data with cycles. Map keys, and
 * values of any other kind, are shared as they are and compared with {@code equals}; if that overflows the stack, they
 * throw {@code IllegalArgumentException}. Nothing may change the data meanwhile.
 */
public final class Deep {
    private Deep() {}

    /**
     * The value at a path, or empty if it is missing or null. A step is a map's key, an index into a list or array, or
     * the name of a {@link Row}'s field or of a record's component.
     */
    public static Optional<Object> get(@Nullable Object root, @Nullable Object... path) {
        return Optional.ofNullable(Member.at(root, Arguments.copy(path)).value());
    }

    /** Whether the path leads to something, even to a null. */
    public static boolean has(@Nullable Object root, @Nullable Object... path) {
        return Member.at(root, Arguments.copy(path)).present();
    }

    /** Whether each key of {@code example} is a member of the value, and {@linkplain #equal equal} to the example's. */
    public static boolean isMatch(@Nullable Object value, Map<?, ?> example) {
        return Seq.from(example).every(wanted -> {
            Member member = Member.of(value, wanted.first());
            return member.present() && equal(member.value(), wanted.second());
        });
    }

    /**
     * Whether two values have the same contents. The order of a map or set does not count, and {@code 1} equals
     * {@code 1L}. Two cycles are equal if no walk along them finds a difference.
     */
    public static boolean equal(@Nullable Object a, @Nullable Object b) {
        return guarded(() -> Equality.test(a, b));
    }

    /** A modifiable copy at every level, with the same order, sharing and cycles. */
    @SuppressWarnings("unchecked")
    public static <K extends @Nullable Object, V extends @Nullable Object> Map<K, V> copy(Map<K, V> map) {
        return (Map<K, V>) guarded(() -> Copy.of(requireNonNull(map), false));
    }

    /** A modifiable copy at every level, with the same order, sharing and cycles. */
    @SuppressWarnings("unchecked")
    public static <T extends @Nullable Object> List<T> copy(List<T> list) {
        return (List<T>) guarded(() -> Copy.of(requireNonNull(list), false));
    }

    /** A copy that is unmodifiable at every level. Arrays become lists, so declare nested values by their interfaces. */
    @SuppressWarnings("unchecked")
    public static <K extends @Nullable Object, V extends @Nullable Object> Map<K, V> freeze(Map<K, V> map) {
        return (Map<K, V>) guarded(() -> Copy.of(requireNonNull(map), true));
    }

    /** A copy that is unmodifiable at every level. Arrays become lists, so declare nested values by their interfaces. */
    @SuppressWarnings("unchecked")
    public static <T extends @Nullable Object> List<T> freeze(List<T> list) {
        return (List<T>) guarded(() -> Copy.of(requireNonNull(list), true));
    }

    // Our own walks keep their stacks on the heap, but a key's hashCode or a record's equals recurses.
    private static <T> T guarded(Supplier<T> walk) {
        try {
            return walk.get();
        } catch (StackOverflowError _) {
            throw new IllegalArgumentException("a key, set element or record contains itself, or is nested too deeply");
        }
    }
}
