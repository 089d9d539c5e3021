package dev.spelunk.screen.internal.touch;

import dev.spelunk.evdev.Touch;
import dev.spelunk.evdev.TouchEvent;
import dev.spelunk.pixman.Point;
import dev.spelunk.screen.ScreenTouch;
import dev.spelunk.screen.internal.picture.View;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** The fingers that are down, for one feed. It places their touches in the frame. */
final class Fingers {
    private record Key(Optional<Path> panel, int id) {}

    private record Finger(ScreenTouch last, Calibration calibration, int absences) {}

    private final Supplier<View> view;
    private final Function<Optional<Path>, Calibration> calibrations;
    private final boolean live;
    private final Map<Key, Finger> down = new HashMap<>();
    private int nextId;

    /** Only {@code live} touches have times that can be compared with the screen's. */
    Fingers(Supplier<View> view, Function<Optional<Path>, Calibration> calibrations, boolean live) {
        this.view = view;
        this.calibrations = calibrations;
        this.live = live;
    }

    Gatherer<TouchEvent, ?, ScreenTouch> placing() {
        return Gatherer.<TouchEvent, ScreenTouch>ofSequential((_, event, out) -> {
            ScreenTouch touch = place(event, view.get());
            return touch == null || out.push(touch);
        });
    }

    private @Nullable ScreenTouch place(TouchEvent event, View now) {
        Touch touch = event.touch();
        Key key = new Key(event.source(), touch.id());
        boolean hidden = live && now.wasHiddenAt(touch.micros());
        if (touch.phase() == Touch.Phase.DOWN) {
            if (hidden) {
                return null;
            }
            Calibration calibration = calibrations.apply(event.source());
            ScreenTouch first = at(event, calibration, now, ScreenTouch.Phase.DOWN, nextId++);
            // One that is read late may have come down before an absence that is over by now.
            boolean before = live && touch.micros() < now.hiddenFrom();
            down.put(key, new Finger(first, calibration, now.absences() - (before ? 1 : 0)));
            return first;
        }
        Finger finger = down.remove(key);
        if (finger == null) {
            return null;
        }
        ScreenTouch last = finger.last;
        if (event.isCancelled() || (live && finger.absences != now.absences() && touch.micros() >= now.hiddenFrom())) {
            return at(event, finger.calibration, now, ScreenTouch.Phase.CANCELLED, last.id());
        } else if (event.isLifted()) {
            return at(event, finger.calibration, now, ScreenTouch.Phase.LIFTED, last.id());
        }
        ScreenTouch moved = at(event, finger.calibration, now, ScreenTouch.Phase.MOVE, last.id());
        down.put(key, new Finger(moved, finger.calibration, finger.absences));
        return moved.x() == last.x() && moved.y() == last.y() ? null : moved;
    }

    private static ScreenTouch at(
            TouchEvent event, Calibration calibration, View view, ScreenTouch.Phase phase, int id) {
        Point onPanel = calibration.apply(event.xFraction(), event.yFraction());
        // The middle of the panel's pixel is turned, so that a touch lands on just the pixel that is shown there.
        Point inFrame = view.rotation()
                .toFrame(view.width(), view.height())
                .apply(
                        middle(onPanel.x(), view.mode().width()),
                        middle(onPanel.y(), view.mode().height()));
        return new ScreenTouch(event.touch().micros(), phase, id, (int) inFrame.x(), (int) inFrame.y());
    }

    private static double middle(double fraction, int pixels) {
        return Math.clamp((long) (fraction * pixels), 0, pixels - 1) + 0.5;
    }
}
