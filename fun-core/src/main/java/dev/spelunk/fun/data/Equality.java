package dev.spelunk.fun.data;

import dev.spelunk.fun.Seq;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compares nested data with a list of pairs still to see. A pair that comes round again is taken as equal. */
final class Equality {
    @SuppressWarnings("ReferenceEquality")
    private record Both(@Nullable Object a, @Nullable Object b) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Both both && both.a == a && both.b == b;
        }

        @Override
        public int hashCode() {
            return 31 * System.identityHashCode(a) + System.identityHashCode(b);
        }

        boolean same() {
            return a == b;
        }
    }

    private final Deque<Both> pending = new ArrayDeque<>();
    private final Set<Both> seen = new HashSet<>();

    private Equality() {}

    static boolean test(@Nullable Object a, @Nullable Object b) {
        Equality walk = new Equality();
        for (Both next = new Both(a, b); next != null; next = walk.pending.poll()) {
            if (!next.same() && !walk.step(next)) {
                return false;
            }
        }
        return true;
    }

    static boolean isWhole(@Nullable Object value) {
        return value instanceof Integer || value instanceof Long || value instanceof Short || value instanceof Byte;
    }

    private boolean step(Both both) {
        if (both.a() instanceof Number x && both.b() instanceof Number y && isWhole(x) && isWhole(y)) {
            return x.longValue() == y.longValue();
        }
        if (both.a() instanceof Map<?, ?> x && both.b() instanceof Map<?, ?> y) {
            return !seen.add(both)
                    || (x.size() == y.size()
                            && Seq.from(x).every(entry -> {
                                Member other = Member.of(y, entry.first());
                                return other.present() && pending.add(new Both(entry.second(), other.value()));
                            }));
        }
        Collection<?> x = inOrder(both.a());
        Collection<?> y = inOrder(both.b());
        if (x == null || y == null) {
            return Objects.equals(both.a(), both.b());
        }
        Iterator<?> others = y.iterator();
        return !seen.add(both)
                || (x.size() == y.size() && Seq.from(x).every(each -> pending.add(new Both(each, others.next()))));
    }

    private static @Nullable Collection<?> inOrder(@Nullable Object value) {
        return value instanceof Map<?, ?> || value instanceof Set<?> ? null : Member.contents(value);
    }
}
