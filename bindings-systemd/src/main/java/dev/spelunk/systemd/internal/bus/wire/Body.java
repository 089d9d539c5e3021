package dev.spelunk.systemd.internal.bus.wire;

import dev.spelunk.libc.Fd;
import dev.spelunk.systemd.bus.Variant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The values of a message, with each {@code v} as a {@link Variant}.
 *
 * @param descriptors those among the values, at any depth
 * @param bytes about how much memory the values take
 */
public record Body(String signature, List<Object> values, List<Fd> descriptors, long bytes) {
    private static final long WEIGHT_OF_A_DESCRIPTOR = 512 << 10;

    /** What it counts for in a bounded queue. Descriptors are scarcer than memory. */
    public long weight() {
        return weight(bytes, descriptors.size());
    }

    static long weight(long bytes, int descriptors) {
        return bytes + descriptors * WEIGHT_OF_A_DESCRIPTOR;
    }

    /** For values that nobody takes over. */
    public void discard() {
        descriptors.forEach(Fd::close);
    }

    /** The values with each variant replaced by what it holds. */
    public List<Object> plain() {
        return signature.contains("v") ? values.stream().map(Body::plain).toList() : values;
    }

    public static Object plain(Object value) {
        return switch (value) {
            case Variant variant -> plain(variant.value());
            case List<?> list -> list.stream().map(Body::plain).toList();
            case Map<?, ?> map -> {
                Map<Object, Object> copy = new LinkedHashMap<>();
                map.forEach((key, held) -> copy.put(key, plain(held)));
                yield Collections.unmodifiableMap(copy);
            }
            default -> value;
        };
    }
}
