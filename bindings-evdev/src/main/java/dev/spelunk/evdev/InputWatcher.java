package dev.spelunk.evdev;

import static java.util.Objects.requireNonNull;

import dev.spelunk.evdev.internal.Library;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.libc.event.FileChange;
import dev.spelunk.libc.event.Inotify;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.threads.Reclaim;
import dev.spelunk.libc.raw.LibC;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Owns all input devices that pass a query, present and future, and gives their events as one {@link Feed}. It needs no
 * udev. A device that this user may not open arrives when its permissions allow that. One thread at a time reads it,
 * and any may close it. A forgotten one is reclaimed.
 */
public final class InputWatcher implements AutoCloseable {
    private static final Path FOLDER = Path.of("/dev/input");

    private final Devices devices;
    private final Cleaner.Cleanable cleanable;

    private InputWatcher(Devices devices) {
        this.devices = devices;
        this.cleanable = Reclaim.whenForgotten(this, devices::close);
    }

    /** Watches the devices whose {@link InputNode} passes an expression, such as {@code kinds == 'keyboard'}. */
    public static InputWatcher open(String expression, @Nullable Object... arguments) {
        Query<InputNode> wanted = InputNode.query(Seq.of()).where(expression, arguments);
        return open(node -> wanted.over(Seq.of(node)).first().isPresent());
    }

    /** Watches the devices that pass a test, which may be asked about a device more than once. */
    public static InputWatcher open(Predicate<? super InputNode> test) {
        requireNonNull(test);
        Library.load();
        Devices devices = Opening.wrap(Inotify.open(), inotify -> new Devices(test, inotify));
        return Opening.setUp(new InputWatcher(devices), _ -> devices.start());
    }

    /** The arrivals, events and removals as they come, until this is closed. */
    public Feed<InputChange> feed() {
        return devices.group.feed().map(change -> {
            try {
                return change;
            } finally {
                Reference.reachabilityFence(this);
            }
        });
    }

    /**
     * Just the events of {@link #feed()}, for a decoder such as {@link TouchEvent#decoder()}. Read either this or that. To
     * hear of arrivals too, pass a handler to {@link #events(Consumer)}.
     */
    public Feed<InputEvent> events() {
        return events(_ -> {});
    }

    /** As {@link #events()}. Each arrival and removal goes to {@code handler}, on the reading thread. */
    public Feed<InputEvent> events(Consumer<? super InputChange> handler) {
        requireNonNull(handler);
        return InputEvent.asRows(feed().filter(change -> {
                    if (change instanceof InputChange.Reported) {
                        return true;
                    }
                    handler.accept(change);
                    return false;
                })
                .map(change -> ((InputChange.Reported) change).event()));
    }

    /** Closes it and its devices, and wakes the reader. */
    @Override
    public void close() {
        cleanable.clean();
    }

    /** All that is open. It must not refer to the watcher, which could then never be reclaimed. */
    private static final class Devices {
        private final Predicate<? super InputNode> test;
        private final Inotify inotify;
        private final FeedGroup<InputChange> group = FeedGroup.open();
        private final Map<Path, InputDevice> known = new HashMap<>();
        private boolean stale;

        Devices(Predicate<? super InputNode> test, Inotify inotify) {
            this.test = test;
            this.inotify = inotify;
        }

        void start() {
            // The folder itself comes with the first device, and may go with the last.
            inotify.watch(requireNonNull(FOLDER.getParent()), FileChange.Kind.CREATED, FileChange.Kind.MOVED_TO);
            group.add(Feed.<InputChange>of(inotify.fd(), this::notice));
            scan();
        }

        /** Has no values of its own: it adds the feeds that do. */
        private synchronized @Nullable InputChange notice() {
            inotify.changes().seq(Duration.ZERO).forEach(change -> {
                stale |= change.path().startsWith(FOLDER) || change.kind() == FileChange.Kind.OVERFLOW;
                if (change.kind() != FileChange.Kind.METADATA) {
                    // A device that the caller has closed keeps its path taken only until the node is another's.
                    known.computeIfPresent(change.path(), (_, device) -> device.isOpen() ? device : null);
                }
            });
            if (stale) {
                stale = false;
                scan();
            }
            return null;
        }

        private synchronized void scan() {
            try {
                inotify.watch(
                        FOLDER,
                        FileChange.Kind.CREATED,
                        FileChange.Kind.METADATA,
                        FileChange.Kind.MOVED_TO,
                        FileChange.Kind.DELETED);
            } catch (ErrnoException failure) {
                if (failure.errno() != LibC.ENOENT()) {
                    throw failure;
                }
            }
            InputNode.all()
                    .filter(node -> !known.containsKey(node.path()) && test.test(node))
                    .forEach(node -> admit(node.path()));
        }

        private void admit(Path path) {
            InputDevice opened;
            try {
                opened = InputDevice.open(path);
            } catch (ErrnoException failure) {
                // It is not ours yet, or gone already. Either way the node's next change is heard of.
                if (List.of(LibC.EACCES(), LibC.EPERM(), LibC.ENOENT(), LibC.ENODEV(), LibC.ENXIO())
                        .contains(failure.errno())) {
                    return;
                }
                throw failure;
            }
            Opening.setUp(opened, device -> {
                // The node may have become another device's since it was listed.
                if (test.test(new InputNode(path, device.description()))) {
                    group.add(changesOf(device));
                    known.put(path, device);
                } else {
                    device.close();
                }
            });
        }

        private Feed<InputChange> changesOf(InputDevice device) {
            EventReader reader = device.readerForWatcher();
            AtomicBoolean announced = new AtomicBoolean();
            return Feed.<InputChange>of(device.copyOfDescriptor(), () -> {
                if (!announced.getAndSet(true)) {
                    return new InputChange.Arrived(device);
                }
                if (reader.advance()) {
                    return new InputChange.Reported(device, reader.toEvent());
                }
                return reader.isUnplugged() ? remove(device) : null;
            });
        }

        private synchronized InputChange remove(InputDevice device) {
            known.remove(device.path(), device);
            // Its successor may have been passed over while the path was taken.
            scan();
            device.close();
            return new InputChange.Removed(device);
        }

        synchronized void close() {
            group.close();
            inotify.close();
            known.values().forEach(InputDevice::close);
        }
    }
}
