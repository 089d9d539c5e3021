package dev.spelunk.evdev;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * What an input event says. An {@link InputEvent} is one for keeps; the one that
 * {@link EventSource#forEachView} hands out is reused, and means something only during that call.
 */
public sealed interface EventView permits InputEvent, EventReader {
    /** The time in microseconds: since 1970, unless the device has another clock or the recording another zero. */
    long micros();

    /** The type, such as {@link Codes#EV_KEY}. */
    int type();

    /** The code within the type, such as {@link Codes#KEY_A}. */
    int code();

    /** For a key: 0 up, 1 down, 2 repeat. For an axis: its position or movement. */
    int value();

    /** Whether it was made up after a {@code SYN_DROPPED} or an unplugging, to bring the reader level with the device. */
    boolean isCatchUp();

    /** The same as a value that can be kept. */
    InputEvent toEvent();

    /** The time as an instant. */
    default Instant time() {
        return Instant.EPOCH.plus(micros(), ChronoUnit.MICROS);
    }

    /** The type's name, such as {@code EV_KEY}, or its number if it has none. */
    default String typeName() {
        return Names.type(type());
    }

    /** The code's name, such as {@code KEY_A}, or its number if it has none. */
    default String codeName() {
        return Names.code(type(), code());
    }

    /** Whether it has this type and code. */
    default boolean is(int type, int code) {
        return type() == type && code() == code;
    }
}
