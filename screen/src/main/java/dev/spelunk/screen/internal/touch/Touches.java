package dev.spelunk.screen.internal.touch;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceKind;
import dev.spelunk.evdev.InputChange;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.InputNode;
import dev.spelunk.evdev.InputWatcher;
import dev.spelunk.evdev.TouchEvent;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.Inbox;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.screen.ScreenTouch;
import dev.spelunk.screen.internal.picture.View;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes a screen's feeds of touches, and closes those that are still open with it. */
public final class Touches implements AutoCloseable {
    private final Supplier<View> view;
    private final @Nullable Calibration given;
    private final Set<Runnable> closers = new HashSet<>();
    private boolean closed;

    public Touches(Supplier<View> view, @Nullable Calibration given) {
        this.view = view;
        this.given = given;
    }

    public Feed<ScreenTouch> watch(Predicate<? super InputNode> wanted) {
        requireOneReadable(InputDevice.list()
                .filter(node -> node.kinds().contains(DeviceKind.TOUCHSCREEN) && wanted.test(node))
                .toList());
        InputWatcher watcher = InputWatcher.open(node -> mayTouch(node) && wanted.test(node));
        Map<Path, Calibration> known = new HashMap<>();
        Feed<InputEvent> events = watcher.events(change -> {
            if (change instanceof InputChange.Arrived(InputDevice device)) {
                known.remove(device.path());
                if (!device.description().has(Codes.EV_ABS, Codes.ABS_X)
                        && !device.description().kinds().contains(DeviceKind.TOUCHSCREEN)) {
                    device.close();
                } else {
                    calibration(device.path(), known);
                }
            }
        });
        return place(events, new Fingers(view, panel -> calibration(panel.orElseThrow(), known), true), watcher::close);
    }

    /** Whether a mouse is an absolute one shows only once it is open. */
    private static boolean mayTouch(InputNode node) {
        return node.kinds().contains(DeviceKind.TOUCHSCREEN) || node.kinds().contains(DeviceKind.MOUSE);
    }

    private static void requireOneReadable(List<InputNode> panels) {
        if (!panels.isEmpty()
                && panels.stream().noneMatch(InputNode::isReadable)
                && Files.exists(panels.getFirst().path())) {
            throw new ErrnoException(
                    "open", panels.getFirst().path().toString(), LibC.EACCES(), "join the 'input' group");
        }
    }

    /** It asks for each finger, since a panel arrives before udev has run its rules. One that is gone keeps its last matrix. */
    private Calibration calibration(Path panel, Map<Path, Calibration> known) {
        if (given != null) {
            return given;
        }
        Calibration.of(panel).ifPresent(found -> known.put(panel, found));
        return known.getOrDefault(panel, Calibration.NONE);
    }

    /** Gives each event as long after the first one as it was recorded, so that it keeps its place among timers and other feeds. */
    public Feed<ScreenTouch> replay(Seq<InputEvent> recorded) {
        Deque<InputEvent> events = new ArrayDeque<>(recorded.toList());
        long origin = micros() - (events.isEmpty() ? 0 : events.getFirst().micros());
        LongSupplier wait = () ->
                events.isEmpty() ? 0 : Math.max(0, origin + events.getFirst().micros() - micros());
        EventFd quiet = EventFd.open();
        Feed<InputEvent> feed = Feed.<InputEvent>of(
                quiet.fd(),
                () -> {
                    if (events.isEmpty()) {
                        quiet.close();
                    }
                    return wait.getAsLong() == 0 ? events.poll() : null;
                },
                () -> Optional.of(Duration.of(wait.getAsLong(), ChronoUnit.MICROS)));
        return place(feed, new Fingers(view, _ -> requireNonNullElse(given, Calibration.NONE), false), quiet::close);
    }

    private static long micros() {
        return TimeUnit.NANOSECONDS.toMicros(System.nanoTime());
    }

    /** A feed that stays quiet until it is closed. */
    public Feed<ScreenTouch> none() {
        Inbox<ScreenTouch> empty = Inbox.open();
        return closing(empty.feed(), empty::close);
    }

    private Feed<ScreenTouch> place(Feed<InputEvent> events, Fingers fingers, Runnable close) {
        return closing(events.gather(TouchEvent.decoder()).gather(fingers.placing()), close);
    }

    private Feed<ScreenTouch> closing(Feed<ScreenTouch> feed, Runnable close) {
        synchronized (closers) {
            if (closed) {
                close.run();
            } else {
                closers.add(close);
            }
        }
        return feed.onClose(() -> {
            synchronized (closers) {
                closers.remove(close);
            }
            close.run();
        });
    }

    @Override
    public void close() {
        synchronized (closers) {
            closed = true;
            closers.forEach(Runnable::run);
            closers.clear();
        }
    }
}
