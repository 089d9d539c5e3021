package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Row;
import dev.spelunk.libc.internal.CStrings;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One input event. As a row it has {@code time}, {@code type}, {@code code} and {@code value}. */
public final class InputEvent implements Row {
    static final List<String> FIELDS = List.of("time", "type", "code", "value");

    private final Instant time;
    private final int type;
    private final int code;
    private final int value;

    InputEvent(Instant time, int type, int code, int value) {
        this.time = time;
        this.type = type;
        this.code = code;
        this.value = value;
    }

    /** The type's name, such as {@code EV_KEY}, or its number if it has none. */
    public String typeName() {
        return requireNonNullElse(CStrings.text(libevdev_event_type_get_name(type)), Integer.toString(type));
    }

    /** The code's name, such as {@code KEY_A}, or its number if it has none. */
    public String codeName() {
        return requireNonNullElse(CStrings.text(libevdev_event_code_get_name(type, code)), Integer.toString(code));
    }

    /** For a key: 0 up, 1 down, 2 repeat. For an axis: its position or movement. */
    public int value() {
        return value;
    }

    @Override
    public @Nullable Object field(String name) {
        return switch (name) {
            case "time" -> time;
            case "type" -> typeName();
            case "code" -> codeName();
            case "value" -> (long) value;
            default -> null;
        };
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS;
    }
}
