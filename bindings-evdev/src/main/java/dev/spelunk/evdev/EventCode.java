package dev.spelunk.evdev;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * A type and a code, such as {@code EV_KEY} and {@code KEY_A}. {@link Codes} has the numbers.
 *
 * @param type the type
 * @param code the code within the type
 */
public record EventCode(int type, int code) {
    /** The code with a name, such as {@code KEY_A}, or with an alias, such as {@code BTN_GAMEPAD}. Case matters. */
    public static Optional<EventCode> named(String name) {
        return Optional.ofNullable(Names.Reverse.CODES.get(requireNonNull(name)));
    }

    /** The type with a name, such as {@code EV_KEY}. */
    public static OptionalInt typeNamed(String name) {
        return IntStream.rangeClosed(0, Codes.EV_MAX)
                .filter(type -> name.equals(Names.type(type)))
                .findFirst();
    }

    /** The name of a device's property, such as {@code INPUT_PROP_DIRECT}, or its number if it has none. */
    public static String propertyName(int property) {
        return Names.property(property);
    }

    /** The type's name, or its number if it has none. */
    public String typeName() {
        return Names.type(type);
    }

    /** The code's usual name, or its number if it has none. */
    public String name() {
        return Names.code(type, code);
    }

    /** All of the code's names, in the order of the alphabet. */
    public List<String> aliases() {
        return Names.Reverse.CODES.keySet().stream()
                .filter(name -> equals(Names.Reverse.CODES.get(name)))
                .toList();
    }

    @Override
    public String toString() {
        return typeName() + " " + name();
    }
}
