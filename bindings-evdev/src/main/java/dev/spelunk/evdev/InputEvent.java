package dev.spelunk.evdev;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.internal.Scalar;
import dev.spelunk.fun.internal.Schema;
import dev.spelunk.libc.internal.call.PathBytes;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One input event. It is immutable, and outlives its source. As a row it has {@code time} (seconds), {@code type} and
 * {@code code} (names), {@code value}, {@code catchup} and {@code source}.
 */
public final class InputEvent implements EventView, Row {
    static final List<String> FIELDS = List.of("time", "type", "code", "value", "catchup", "source");
    static final Schema SCHEMA = Schema.fixed(FIELDS)
            .with(Scalar.NUMBER, "time", "value")
            .with(EventDomain.TYPE, "type")
            .with(EventDomain.CODE, "code")
            .with(Scalar.BOOLEAN, "catchup");
    static final long MICROS_PER_SECOND = 1_000_000;

    private final long micros;
    private final char type;
    private final char code;
    private final int value;
    private final boolean catchUp;
    private final @Nullable Path source;

    InputEvent(long micros, int type, int code, int value, boolean catchUp, @Nullable Path source) {
        this.micros = micros;
        this.type = (char) type;
        this.code = (char) code;
        this.value = value;
        this.catchUp = catchUp;
        this.source = source;
    }

    /** An event of your own. The type and the code have 16 bits each. */
    public static InputEvent of(long micros, int type, int code, int value) {
        if (micros < 0 || (type | code) >>> Character.SIZE != 0) {
            throw new IllegalArgumentException(
                    "no event has the time " + micros + ", the type " + type + " and the code " + code);
        }
        return new InputEvent(micros, type, code, value, false, null);
    }

    /** The same with another code, as a remapper needs. */
    public InputEvent withCode(int other) {
        return new InputEvent(micros, type, Objects.checkIndex(other, 1 << Character.SIZE), value, catchUp, source);
    }

    /** The same with another value. */
    public InputEvent withValue(int other) {
        return new InputEvent(micros, type, code, other, catchUp, source);
    }

    @Override
    public long micros() {
        return micros;
    }

    @Override
    public int type() {
        return type;
    }

    @Override
    public int code() {
        return code;
    }

    @Override
    public int value() {
        return value;
    }

    @Override
    public boolean isCatchUp() {
        return catchUp;
    }

    /** The device or recording that it was read from, which tells merged sources apart. */
    public Optional<Path> source() {
        return Optional.ofNullable(source);
    }

    @Override
    public InputEvent toEvent() {
        return this;
    }

    @Override
    public @Nullable Object field(String name) {
        return switch (name) {
            case "time" -> seconds(micros);
            case "type" -> typeName();
            case "code" -> codeName();
            case "value" -> (long) value;
            case "catchup" -> catchUp;
            case "source" -> source == null ? null : PathBytes.field(source);
            default -> null;
        };
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS;
    }

    static BigDecimal seconds(long micros) {
        return BigDecimal.valueOf(micros, 6);
    }

    /** Events are equal when their times, types, codes and values are. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof InputEvent event
                && micros == event.micros
                && is(event.type, event.code)
                && value == event.value;
    }

    @Override
    public int hashCode() {
        return Objects.hash(micros, type, code, value);
    }

    @Override
    public String toString() {
        return seconds(micros) + " " + typeName() + " " + codeName() + " " + value;
    }
}
