package dev.spelunk.fun.data;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.calls.Invocation;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one step into a value finds. */
record Member(boolean present, @Nullable Object value) {
    private static final Member MISSING = new Member(false, null);
    private static final ClassValue<Map<String, Method>> COMPONENTS = new ClassValue<>() {
        @Override
        protected Map<String, Method> computeValue(Class<?> type) {
            Map<String, Method> accessors =
                    Seq.of(type.getRecordComponents()).toMap(RecordComponent::getName, RecordComponent::getAccessor);
            accessors.values().forEach(Method::trySetAccessible);
            return accessors;
        }
    };

    static Member at(@Nullable Object root, @Nullable Object[] path) {
        Member member = new Member(true, root);
        for (Object key : path) {
            member = of(member.value(), key);
        }
        return member;
    }

    static Member of(@Nullable Object target, @Nullable Object key) {
        long index = Equality.isWhole(key) && key instanceof Number number ? number.longValue() : -1;
        return switch (target) {
            case Map<?, ?> map -> inMap(map, key);
            case List<?> list -> index >= 0 && index < list.size() ? new Member(true, list.get((int) index)) : MISSING;
            case Row row -> {
                Object value = key instanceof String name ? row.field(name) : null;
                yield new Member(
                        value != null || (key != null && row.fieldNames().contains(key)), value);
            }
            case Record record -> {
                Method accessor = COMPONENTS.get(record.getClass()).get(key);
                yield accessor == null ? MISSING : new Member(true, Invocation.call(accessor, record));
            }
            case Object array
            when array.getClass().isArray() && index >= 0 && index < Array.getLength(array) ->
                new Member(true, Array.get(array, (int) index));
            case null, default -> MISSING;
        };
    }

    private static Member inMap(Map<?, ?> map, @Nullable Object key) {
        try {
            return new Member(map.containsKey(key), map.get(key));
        } catch (ClassCastException | NullPointerException keyOfAKindThatItCannotHold) {
            return MISSING;
        }
    }

    /** The elements of a collection or array, or the values of a map; null for anything else. */
    static @Nullable Collection<?> contents(@Nullable Object value) {
        return switch (value) {
            case Map<?, ?> map -> map.values();
            case Collection<?> collection -> collection;
            case Object array
            when array.getClass().isArray() ->
                Seq.times(Array.getLength(array), i -> Array.get(array, i)).toList();
            case null, default -> null;
        };
    }
}
