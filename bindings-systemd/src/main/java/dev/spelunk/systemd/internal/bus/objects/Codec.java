package dev.spelunk.systemd.internal.bus.objects;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Fd;
import dev.spelunk.systemd.bus.BusType;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Encoder;
import dev.spelunk.systemd.internal.bus.wire.Signatures;
import java.lang.invoke.MethodType;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.AnnotatedWildcardType;
import java.lang.reflect.Array;
import java.lang.reflect.ParameterizedType;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One Java type on the bus: its signature, and the conversions to and from what {@link Body} holds. */
record Codec(String signature, Writer writer, UnaryOperator<Object> reader) {
    /** Makes a value for the encoder, and notes each descriptor in it. */
    interface Writer {
        Object write(Object value, List<Fd> descriptors);
    }

    Object write(@Nullable Object value, List<Fd> descriptors) {
        return writer.write(requireNonNull(value, "D-Bus has no null"), descriptors);
    }

    Object read(Object value) {
        return reader.apply(value);
    }

    static Codec of(AnnotatedType type) {
        return of(type, Set.of());
    }

    static Class<?> rawType(AnnotatedType type) {
        return switch (type.getType()) {
            case Class<?> plain -> plain;
            case ParameterizedType generic -> (Class<?>) generic.getRawType();
            default -> throw unknown(type);
        };
    }

    static Codec of(AnnotatedType type, Set<Class<?>> enclosing) {
        return of(type, type.getAnnotation(BusType.class), enclosing);
    }

    private static Codec of(AnnotatedType type, @Nullable BusType given, Set<Class<?>> enclosing) {
        if (type instanceof AnnotatedWildcardType wildcard) {
            AnnotatedType[] lower = wildcard.getAnnotatedLowerBounds();
            AnnotatedType bound = lower.length > 0 ? lower[0] : wildcard.getAnnotatedUpperBounds()[0];
            return of(bound, given != null ? given : bound.getAnnotation(BusType.class), enclosing);
        }
        Class<?> raw = rawType(type);
        Codec codec = basic(raw, given == null ? "" : given.value());
        if (codec == null) {
            codec = container(type, raw, enclosing);
        }
        if (given != null && !given.value().equals(codec.signature)) {
            throw new IllegalArgumentException(
                    raw.getSimpleName() + " cannot hold the D-Bus type '" + given.value() + "'");
        }
        return codec;
    }

    /** An unsigned type is held as its bits in a Java type of its own width, and as its value in a wider one. */
    private static @Nullable Codec basic(Class<?> raw, String wanted) {
        Class<?> boxed = MethodType.methodType(raw).wrap().returnType();
        if (boxed == Integer.class) {
            return wanted.equals("u")
                    ? new Codec(
                            "u", (value, _) -> Integer.toUnsignedLong((int) value), value -> ((Long) value).intValue())
                    : same(choose(wanted, "i", "y", "q"));
        } else if (boxed == Long.class) {
            return wanted.equals("t")
                    ? new Codec(
                            "t",
                            (value, _) -> new BigInteger(Long.toUnsignedString((long) value)),
                            value -> ((Number) value).longValue())
                    : same(choose(wanted, "x", "u"));
        } else if (boxed == Short.class) {
            Writer writer = (value, _) -> wanted.equals("q") ? (Object) Short.toUnsignedInt((short) value) : value;
            return new Codec(choose(wanted, "n", "q"), writer, value -> ((Integer) value).shortValue());
        } else if (boxed == Byte.class) {
            return new Codec("y", (value, _) -> value, value -> ((Integer) value).byteValue());
        } else if (raw == BigInteger.class) {
            return new Codec("t", (value, _) -> value, value -> new BigInteger(value.toString()));
        } else if (raw == String.class) {
            return same(choose(wanted, "s", "o", "g"));
        } else if (raw == byte[].class) {
            return new Codec("ay", (value, _) -> value, value -> ((Bytes) value).toArray());
        } else if (raw == Fd.class || raw == Variant.class || raw == Object.class) {
            return new Codec(
                    raw == Fd.class ? "h" : "v",
                    Codec::noteDescriptors,
                    raw == Object.class ? Body::plain : value -> value);
        }
        String signature =
                Map.of(Boolean.class, "b", Double.class, "d", Bytes.class, "ay").get(boxed);
        return signature == null ? null : same(signature);
    }

    private static String choose(String wanted, String... possible) {
        return List.of(possible).contains(wanted) ? wanted : possible[0];
    }

    private static Codec same(String signature) {
        return new Codec(signature, (value, _) -> value, value -> value);
    }

    private static Object noteDescriptors(Object value, List<Fd> descriptors) {
        switch (value) {
            case Fd fd -> descriptors.add(fd);
            case Variant(String signature, Object held)
            when signature.contains("h") || signature.contains("v") -> noteDescriptors(held, descriptors);
            case Map<?, ?> map -> noteDescriptors(List.of(map.keySet(), map.values()), descriptors);
            case Collection<?> values -> values.forEach(each -> noteDescriptors(each, descriptors));
            case Object[] values -> noteDescriptors(Arrays.asList(values), descriptors);
            default -> {}
        }
        return value;
    }

    private static Codec container(AnnotatedType type, Class<?> raw, Set<Class<?>> enclosing) {
        if (type instanceof AnnotatedArrayType array) {
            return array(of(array.getAnnotatedGenericComponentType(), enclosing), values -> {
                Object made = Array.newInstance(raw.componentType(), values.size());
                for (int i = 0; i < values.size(); i++) {
                    Array.set(made, i, values.get(i));
                }
                return made;
            });
        } else if (raw.isRecord()) {
            Struct struct = new Struct(raw, enclosing);
            if (struct.members().signature().isEmpty()) {
                throw new IllegalArgumentException("a D-Bus struct cannot be empty, as " + raw.getSimpleName() + " is");
            }
            return new Codec(
                    "(" + struct.members().signature() + ")", struct::write, value -> struct.read((List<?>) value));
        } else if (type instanceof AnnotatedParameterizedType generic) {
            AnnotatedType[] held = generic.getAnnotatedActualTypeArguments();
            if (raw == List.class || raw == Collection.class) {
                return array(of(held[0], enclosing), values -> values);
            } else if (raw == Set.class) {
                return array(
                        of(held[0], enclosing), values -> Collections.unmodifiableSet(new LinkedHashSet<>(values)));
            } else if (raw == Map.class) {
                return map(of(held[0], enclosing), of(held[1], enclosing));
            }
        }
        throw unknown(type);
    }

    private static Codec array(Codec element, Function<List<Object>, Object> collect) {
        String signature = "a" + element.signature;
        return new Codec(
                signature,
                (values, descriptors) -> Encoder.elements(values, signature).stream()
                        .map(each -> element.write(each, descriptors))
                        .toList(),
                values -> collect.apply(elements(values).map(element::read).toList()));
    }

    private static Stream<?> elements(Object values) {
        if (values instanceof Bytes bytes) {
            byte[] all = bytes.toArray();
            return IntStream.range(0, all.length).mapToObj(i -> Byte.toUnsignedInt(all[i]));
        }
        return ((List<?>) values).stream();
    }

    private static Codec map(Codec key, Codec held) {
        if (!Signatures.isBasic(key.signature)) {
            throw new IllegalArgumentException("a map's key has to be of a basic type, not '" + key.signature + "'");
        }
        return new Codec(
                "a{" + key.signature + held.signature + "}",
                (map, descriptors) ->
                        convert(map, each -> key.write(each, descriptors), each -> held.write(each, descriptors)),
                map -> convert(map, key.reader, held.reader));
    }

    private static Object convert(Object map, UnaryOperator<Object> keys, UnaryOperator<Object> values) {
        Map<Object, Object> copy = new LinkedHashMap<>();
        ((Map<?, ?>) map).forEach((key, value) -> copy.put(keys.apply(key), values.apply(value)));
        return Collections.unmodifiableMap(copy);
    }

    private static IllegalArgumentException unknown(AnnotatedType type) {
        return new IllegalArgumentException(
                "D-Bus has no type for " + type.getType().getTypeName());
    }
}
