package dev.spelunk.evdev;

import dev.spelunk.fun.Seq;
import java.time.Instant;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Gatherer;

/**
 * The events that happened at one moment.
 *
 * @param events never none; the last is the {@code SYN_REPORT}, unless the source ended before it
 */
public record InputFrame(List<InputEvent> events) {
    /** Copies the events. */
    public InputFrame {
        events = List.copyOf(events);
        if (events.isEmpty()) {
            throw new IllegalArgumentException("a frame has at least one event");
        }
    }

    /** Groups any events, such as those that a timeout ends, up to each {@code SYN_REPORT}. */
    public static Seq<InputFrame> group(Seq<InputEvent> events) {
        return events.gather(Decoder.<InputFrame>single(_ -> new Framing()));
    }

    /** Groups the events of any sequence or feed in the same way, and keeps the frames of different devices apart. */
    public static Gatherer<InputEvent, ?, InputFrame> decoder() {
        return Decoder.perDevice(_ -> new Framing());
    }

    /** The time of its last event. */
    public Instant time() {
        return events.getLast().time();
    }

    /** The last value that it has for a code. */
    public OptionalInt value(int type, int code) {
        return events.reversed().stream()
                .filter(event -> event.is(type, code))
                .mapToInt(InputEvent::value)
                .findFirst();
    }

    /** Whether events were lost just before or within it. */
    public boolean followsLoss() {
        return events.stream().anyMatch(event -> event.isCatchUp() || event.is(Codes.EV_SYN, Codes.SYN_DROPPED));
    }
}
