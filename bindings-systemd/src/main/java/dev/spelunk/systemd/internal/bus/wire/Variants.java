package dev.spelunk.systemd.internal.bus.wire;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.bus.Variant;
import java.lang.invoke.MethodType;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the D-Bus type of a plain value that is sent as a {@code v}. */
final class Variants {
    private static final Map<Class<?>, String> PLAIN = Map.of(
            String.class,
            "s",
            Boolean.class,
            "b",
            Byte.class,
            "y",
            Short.class,
            "n",
            Integer.class,
            "i",
            Long.class,
            "x",
            Double.class,
            "d",
            Bytes.class,
            "ay",
            byte[].class,
            "ay");

    private Variants() {}

    static Variant of(Object value) {
        if (value instanceof Variant variant) {
            return variant;
        }
        String type = value instanceof Map<?, ?> map
                ? (map.keySet().stream().allMatch(String.class::isInstance) ? "a{sv}" : null)
                : typeOf(value);
        if (type == null) {
            throw new IllegalArgumentException(
                    "the D-Bus type of " + describe(value) + " is not clear: wrap it in a Variant"
                            + (value instanceof Collection<?>
                                    ? ", since it is empty or its elements are not of one plain type"
                                    : ""));
        }
        return new Variant(type, value);
    }

    private static @Nullable String typeOf(Object value) {
        String plain = PLAIN.get(value.getClass());
        if (plain != null || !(value.getClass().isArray() || value instanceof Collection<?>)) {
            return plain;
        }
        Set<Class<?>> types = new HashSet<>();
        Encoder.elements(value, "a").forEach(each -> types.add(each == null ? Void.class : each.getClass()));
        if (types.isEmpty() && value.getClass().isArray()) {
            types.add(MethodType.methodType(value.getClass().componentType())
                    .wrap()
                    .returnType());
        }
        String element = types.size() == 1 ? PLAIN.get(types.iterator().next()) : null;
        return element == null ? null : "a" + element;
    }

    /** The kind of a value, without the names of the JDK's hidden classes. */
    static String describe(Object value) {
        return switch (value) {
            case List<?> _ -> "a list";
            case Collection<?> _ -> "a collection";
            case Map<?, ?> _ -> "a map";
            default -> "a " + value.getClass().getSimpleName();
        };
    }
}
