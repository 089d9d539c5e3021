package dev.spelunk.evdev;

import dev.spelunk.evdev.raw.input_event;
import dev.spelunk.evdev.raw.timeval;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** {@code struct input_event} in byte arrays, which a close from another thread cannot take away. */
final class Structs {
    static final int SIZE = (int) input_event.sizeof();

    private static final int SECONDS = (int) (input_event.time$offset() + timeval.tv_sec$offset());
    private static final int MICROS = (int) (input_event.time$offset() + timeval.tv_usec$offset());
    private static final int TYPE = (int) input_event.type$offset();
    private static final int CODE = (int) input_event.code$offset();
    private static final int VALUE = (int) input_event.value$offset();
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());
    private static final VarHandle CHAR = MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.nativeOrder());

    /** Past the year 30,000, and small enough to count in microseconds. */
    static final long MAX_SECONDS = 999_999_999_999L;

    private Structs() {}

    static long micros(byte[] events, int at) {
        return (long) LONG.get(events, at + SECONDS) * InputEvent.MICROS_PER_SECOND
                + (long) LONG.get(events, at + MICROS);
    }

    static int type(byte[] events, int at) {
        return (char) CHAR.get(events, at + TYPE);
    }

    static int code(byte[] events, int at) {
        return (char) CHAR.get(events, at + CODE);
    }

    static int value(byte[] events, int at) {
        return (int) INT.get(events, at + VALUE);
    }

    static InputEvent event(byte[] bytes) {
        return new InputEvent(micros(bytes, 0), type(bytes, 0), code(bytes, 0), value(bytes, 0));
    }

    /** Whether the bytes start with a time. That takes a run of zeros that no text has, not even in UTF-32. */
    static boolean isEvent(byte[] event) {
        return event.length >= SIZE
                && Long.compareUnsigned((long) LONG.get(event, SECONDS), MAX_SECONDS) <= 0
                && Long.compareUnsigned((long) LONG.get(event, MICROS), InputEvent.MICROS_PER_SECOND) < 0;
    }

    static byte[] of(long micros, int type, int code, int value) {
        byte[] event = new byte[SIZE];
        LONG.set(event, SECONDS, micros / InputEvent.MICROS_PER_SECOND);
        LONG.set(event, MICROS, micros % InputEvent.MICROS_PER_SECOND);
        CHAR.set(event, TYPE, (char) type);
        CHAR.set(event, CODE, (char) code);
        INT.set(event, VALUE, value);
        return event;
    }
}
