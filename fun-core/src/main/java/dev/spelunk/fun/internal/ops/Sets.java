package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Operators that go by equality. */
public final class Sets {
    private Sets() {}

    public static <T extends @Nullable Object> Seq<T> distinct(Seq<T> source, Function<? super T, ?> key) {
        return Seq.<T>defer(() -> {
            Set<@Nullable Object> seen = new HashSet<>();
            return source.filter(element -> seen.add(key.apply(element)));
        });
    }

    public static <T extends @Nullable Object> Seq<T> byMembership(Seq<T> source, Iterable<?> other, boolean member) {
        return Seq.<T>defer(() -> {
            Set<?> members = Seq.from(other).toSet();
            return source.filter(element -> members.contains(element) == member);
        });
    }

    /** Whether {@code compact} leaves the value out. */
    public static boolean isBlank(@Nullable Object value) {
        return switch (value) {
            case null -> true;
            case Boolean truth -> !truth;
            case BigDecimal exact -> exact.signum() == 0;
            case Number number -> number.doubleValue() == 0 || Double.isNaN(number.doubleValue());
            case CharSequence text -> text.isEmpty();
            default -> false;
        };
    }
}
