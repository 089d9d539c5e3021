package dev.spelunk.evdev;

import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Touch}, with the panel that it was on and how it ended. It is immutable. To press a button, wait for one that
 * {@link #isLifted()}: a touch also ends with {@code UP} when its panel is unplugged.
 */
public final class TouchEvent {
    /** What a touch event keeps of its device. The ranges are null if they are not known. */
    record Panel(
            @Nullable Path source,
            @Nullable AxisRange x,
            @Nullable AxisRange y) {}

    private final Touch touch;
    private final boolean cancelled;
    private final Panel panel;

    TouchEvent(Touch touch, boolean cancelled, Panel panel) {
        this.touch = touch;
        this.cancelled = cancelled;
        this.panel = panel;
    }

    /**
     * Decodes the touches in any sequence or feed of events, such as {@link InputWatcher#events()}. Each device has a state
     * of its own, and events that are no touches are passed over. Touches that are down when the events end are cancelled.
     */
    public static Gatherer<InputEvent, ?, TouchEvent> decoder() {
        return Decoder.perDevice(first -> new TouchTracker(first, true));
    }

    /** The finger's phase, id and position in the device's units. Two devices may use the same id. */
    public Touch touch() {
        return touch;
    }

    /** Whether the finger was seen to leave the panel. */
    public boolean isLifted() {
        return touch.phase() == Touch.Phase.UP && !cancelled;
    }

    /** Whether this is an {@code UP} that nobody saw: the device was unplugged, events were lost, or the events ended. */
    public boolean isCancelled() {
        return cancelled;
    }

    /** The device or recording that it was read from. */
    public Optional<Path> source() {
        return Optional.ofNullable(panel.source());
    }

    /**
     * The position from 0 at the panel's left edge to 1 at its right.
     *
     * @throws IllegalStateException if the events came with no description of their device
     */
    public double xFraction() {
        return fraction(panel.x(), touch.x());
    }

    /** As {@link #xFraction()}, from 0 at the top to 1 at the bottom. */
    public double yFraction() {
        return fraction(panel.y(), touch.y());
    }

    private static double fraction(@Nullable AxisRange range, int value) {
        if (range == null) {
            throw new IllegalStateException("these events came with no description, so the panel's size is unknown"
                    + " (use touch().x() and touch().y(), or record with evemu-record, which writes the axes' ranges)");
        }
        return AxisRange.of(range.min(), range.max()).fraction(value);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TouchEvent event
                && touch.equals(event.touch)
                && cancelled == event.cancelled
                && panel.equals(event.panel);
    }

    @Override
    public int hashCode() {
        return touch.hashCode();
    }

    @Override
    public String toString() {
        return (cancelled ? "cancelled " : "") + touch + (panel.source() == null ? "" : " on " + panel.source());
    }
}
