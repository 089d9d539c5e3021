package dev.spelunk.evdev;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.libc.Feed;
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
    private static final RowFields<InputEvent> FIELDS = new RowFields<InputEvent>()
            .with(RowField.number("time"), event -> seconds(event.micros))
            .with(RowField.text("type"), InputEvent::typeName)
            .with(RowField.text("code"), InputEvent::codeName)
            .with(RowField.number("value"), event -> (long) event.value)
            .with(RowField.bool("catchup"), event -> event.catchUp)
            .with(RowField.text("source"), event -> event.origin == null ? null : PathBytes.field(event.origin.path));
    static final Schema SCHEMA =
            Schema.fixed(FIELDS.list()).with(EventDomain.TYPE, "type").with(EventDomain.CODE, "code");
    static final long MICROS_PER_SECOND = 1_000_000;

    private final long micros;
    private final char type;
    private final char code;
    private final int value;
    private final boolean catchUp;
    final @Nullable Origin origin;

    /** Its place among the events of a device. */
    final int serial;

    InputEvent(long micros, int type, int code, int value) {
        this(micros, type, code, value, false, null, 0);
    }

    InputEvent(long micros, int type, int code, int value, boolean catchUp, @Nullable Origin origin, int serial) {
        this.micros = micros;
        this.type = (char) type;
        this.code = (char) code;
        this.value = value;
        this.catchUp = catchUp;
        this.origin = origin;
        this.serial = serial;
    }

    InputEvent from(Origin recording) {
        return new InputEvent(micros, type, code, value, catchUp, recording, 0);
    }

    /** A feed whose {@code where} knows the fields of events. */
    static Feed<InputEvent> asRows(Feed<InputEvent> events) {
        return events.withFieldsOf(SCHEMA.<InputEvent>query(Seq.of()));
    }

    /** An event of your own. The type and the code have 16 bits each. */
    public static InputEvent of(long micros, int type, int code, int value) {
        if (micros < 0 || (type | code) >>> Character.SIZE != 0) {
            throw new IllegalArgumentException(
                    "no event has the time " + micros + ", the type " + type + " and the code " + code);
        }
        return new InputEvent(micros, type, code, value);
    }

    /** The same with another code, as a remapper needs. */
    public InputEvent withCode(int other) {
        return new InputEvent(
                micros, type, Objects.checkIndex(other, 1 << Character.SIZE), value, catchUp, origin, serial);
    }

    /** The same with another value. */
    public InputEvent withValue(int other) {
        return new InputEvent(micros, type, code, other, catchUp, origin, serial);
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
        return origin == null ? Optional.empty() : Optional.of(origin.path);
    }

    @Override
    public InputEvent toEvent() {
        return this;
    }

    @Override
    public @Nullable Object field(String name) {
        return FIELDS.get(this, name);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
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
