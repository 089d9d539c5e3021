package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A field that rows have, and what it holds. With that, {@link Query#where} refuses a test that cannot be meant. */
public final class RowField {
    /** What a field holds, where a row has it. More types may be added, so give a {@code switch} a default. */
    public enum Type {
        /** A {@code String}, or {@link Bytes} for text that is not UTF-8. */
        TEXT,
        /** A {@code Number}, or text that spells one. */
        NUMBER,
        /** An {@code Instant}. */
        TIME,
        /** A {@code Boolean}. */
        BOOLEAN,
        /** Anything, such as a map. */
        ANY
    }

    private final String name;
    private final Type type;
    private final boolean repeated;
    private final List<String> choices;
    private final boolean costly;

    private RowField(String name, Type type, boolean repeated, List<String> choices) {
        this(name, type, repeated, choices, false);
    }

    private RowField(String name, Type type, boolean repeated, List<String> choices, boolean costly) {
        this.name = requireNonNull(name);
        this.type = type;
        this.repeated = repeated;
        this.choices = choices;
        this.costly = costly;
    }

    /** A field of {@link Type#TEXT}. */
    public static RowField text(String name) {
        return new RowField(name, Type.TEXT, false, List.of());
    }

    /** A field of {@link Type#NUMBER}. */
    public static RowField number(String name) {
        return new RowField(name, Type.NUMBER, false, List.of());
    }

    /** A field of {@link Type#TIME}. */
    public static RowField time(String name) {
        return new RowField(name, Type.TIME, false, List.of());
    }

    /** A field of {@link Type#BOOLEAN}. */
    public static RowField bool(String name) {
        return new RowField(name, Type.BOOLEAN, false, List.of());
    }

    /** A field of {@link Type#ANY}. */
    public static RowField any(String name) {
        return new RowField(name, Type.ANY, false, List.of());
    }

    /** Text that is the name of one of an enum's constants, in lower case. A query may give it in any case. */
    public static RowField oneOf(String name, Class<? extends Enum<?>> constants) {
        List<String> names = new ArrayList<>();
        for (Enum<?> constant : constants.getEnumConstants()) {
            names.add(choice(constant));
        }
        return new RowField(name, Type.TEXT, false, List.copyOf(names));
    }

    static String choice(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** The same field, holding a {@code List} of such values. */
    public RowField repeated() {
        return new RowField(name, type, true, choices, costly);
    }

    /**
     * The same field, which is read only where it is named, since that takes long or may block. {@link RowFields#names()}
     * leaves it out, and so does SQL's {@code *}.
     */
    public RowField costly() {
        return new RowField(name, type, repeated, choices, true);
    }

    /** Whether it is read only where it is named. */
    public boolean isCostly() {
        return costly;
    }

    /** The name that a query calls it by. */
    public String name() {
        return name;
    }

    /** The type of its value, or of each of its values. */
    public Type type() {
        return type;
    }

    /** Whether it holds a list of values. */
    public boolean isRepeated() {
        return repeated;
    }

    /** The only values that it can have; empty unless it was made with {@link #oneOf}. */
    public List<String> choices() {
        return choices;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RowField field
                && name.equals(field.name)
                && type == field.type
                && repeated == field.repeated
                && costly == field.costly
                && choices.equals(field.choices);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, type);
    }

    /** Such as {@code size: number}, or {@code tags: list of text}. */
    @Override
    public String toString() {
        return name + ": " + (repeated ? "list of " : "") + choice(type);
    }
}
