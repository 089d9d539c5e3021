package dev.spelunk.evdev;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import java.util.function.Predicate;

/** A device or a recording. The same chain runs on both. */
public sealed interface EventSource permits InputDevice, Recording {
    /** What the device is, and what it can report. */
    DeviceDescription description();

    /** The events, {@code EV_SYN} included. A device's come as they happen, until it is closed or unplugged. */
    Query<InputEvent> events();

    /** The events in groups, each up to a {@code SYN_REPORT}. */
    default Seq<InputFrame> frames() {
        return InputFrame.group(events());
    }

    /**
     * Each finger's coming, moves and leaving, from either multi-touch protocol or from a surface that senses one touch.
     * After lost events, the touches lead to the true state. To tell a finger that was lifted from a touch that ended
     * unseen, gather the events with {@link TouchEvent#decoder()} instead.
     */
    Seq<Touch> touches();

    /**
     * The hot loop: shows each event to {@code sink}, until that returns false or the events end. On a device it
     * allocates nothing for an event, because the view is reused.
     *
     * @return true if the events ended, false if the sink stopped
     */
    default boolean forEachView(Predicate<? super EventView> sink) {
        return events().forEachWhile(sink);
    }
}
