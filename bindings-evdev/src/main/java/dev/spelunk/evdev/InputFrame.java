package dev.spelunk.evdev;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.SeqIterator;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The events that happened at one moment.
 *
 * @param events never none; the last is the {@code SYN_REPORT}, unless the source ended before it
 */
public record InputFrame(List<InputEvent> events) {
    /** More than the kernel's buffer holds for any device. */
    private static final int MAX_EVENTS = 65_536;

    /** Copies the events. */
    public InputFrame {
        events = List.copyOf(events);
        if (events.isEmpty()) {
            throw new IllegalArgumentException("a frame has at least one event");
        }
    }

    /** Groups any events, such as those that a timeout ends, up to each {@code SYN_REPORT}. */
    public static Seq<InputFrame> group(Seq<InputEvent> events) {
        return Seq.<SeqIterator<InputEvent>, InputFrame>using(events::iterator, InputFrame::next, SeqIterator::close);
    }

    private static @Nullable InputFrame next(Iterator<InputEvent> events) {
        List<InputEvent> frame = new ArrayList<>();
        while ((frame.isEmpty() || !frame.getLast().is(Codes.EV_SYN, Codes.SYN_REPORT)) && events.hasNext()) {
            if (frame.size() == MAX_EVENTS) {
                throw new IllegalArgumentException("a frame is longer than the limit of " + MAX_EVENTS + " events");
            }
            frame.add(events.next());
        }
        return frame.isEmpty() ? null : new InputFrame(frame);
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
