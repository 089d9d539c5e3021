package dev.spelunk.evdev;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Collects events up to each {@code SYN_REPORT}. */
final class Framing implements Decoder<InputFrame> {
    /** More than the kernel's buffer holds for any device. */
    private static final int MAX_EVENTS = 65_536;

    private final List<InputEvent> events = new ArrayList<>();

    @Override
    public void accept(InputEvent event, Consumer<InputFrame> out) {
        if (events.size() == MAX_EVENTS) {
            events.clear();
            throw new IllegalArgumentException("a frame is longer than the limit of " + MAX_EVENTS + " events");
        }
        events.add(event);
        if (event.is(Codes.EV_SYN, Codes.SYN_REPORT)) {
            finish(out);
        }
    }

    @Override
    public void finish(Consumer<InputFrame> out) {
        if (!events.isEmpty()) {
            InputFrame frame = new InputFrame(events);
            events.clear();
            out.accept(frame);
        }
    }
}
