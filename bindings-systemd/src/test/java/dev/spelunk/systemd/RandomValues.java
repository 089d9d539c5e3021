package dev.spelunk.systemd;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.internal.bus.wire.Signatures;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Seeded D-Bus types, and values of them in the form in which they are received. */
final class RandomValues {
    private static final String BASIC = "ybnqiuxtdsog";

    private final Random random;

    RandomValues(long seed) {
        random = new Random(seed);
    }

    String type(int depth) {
        return switch (depth == 0 ? 0 : random.nextInt(6)) {
            case 0, 1 -> basic();
            case 2 -> "v";
            case 3 -> "a" + type(depth - 1);
            case 4 -> "a{" + basic() + type(depth - 1) + "}";
            default -> "(" + type(depth - 1) + (random.nextBoolean() ? type(depth - 1) : "") + ")";
        };
    }

    private String basic() {
        return String.valueOf(BASIC.charAt(random.nextInt(BASIC.length())));
    }

    Object value(String type) {
        long bits = random.nextBoolean()
                ? random.nextLong()
                : List.of(0L, -1L, Long.MIN_VALUE).get(random.nextInt(3));
        return switch (type.charAt(0)) {
            case 'y' -> (int) (bits & 0xff);
            case 'b' -> bits < 0;
            case 'n' -> (int) (short) bits;
            case 'q' -> (int) (bits & 0xffff);
            case 'i' -> (int) bits;
            case 'u' -> bits >>> 32;
            case 'x' -> bits;
            case 't' -> bits >= 0 ? (Object) bits : new BigInteger(Long.toUnsignedString(bits));
            case 'd' -> Double.longBitsToDouble(bits);
            case 's' -> bits == 0 ? "" : "ü\n\uD83D\uDE00" + bits;
            case 'o' -> bits == 0 ? "/" : "/a/" + Long.toHexString(bits);
            case 'g' -> type(2);
            case 'v' -> {
                String held = type(2);
                yield new Variant(held, value(held));
            }
            case '(' -> members(type.substring(1, type.length() - 1));
            default -> array(type.substring(1), random.nextInt(3));
        };
    }

    private List<Object> members(String types) {
        return Signatures.split(types).stream().map(this::value).toList();
    }

    private Object array(String element, int length) {
        if (element.equals("y")) {
            byte[] bytes = new byte[length];
            random.nextBytes(bytes);
            return Bytes.of(bytes);
        } else if (element.startsWith("{")) {
            Map<Object, Object> map = new LinkedHashMap<>();
            for (int i = 0; i < length; i++) {
                List<Object> pair = members(element.substring(1, element.length() - 1));
                map.put(pair.getFirst(), pair.getLast());
            }
            return map;
        }
        return Stream.generate(() -> value(element)).limit(length).toList();
    }
}
