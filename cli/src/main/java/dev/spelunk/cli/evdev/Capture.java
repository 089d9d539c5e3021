package dev.spelunk.cli.evdev;

import dev.spelunk.evdev.EventView;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.libc.ErrnoException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads a device on a thread that does nothing else, so that slow writing cannot make the kernel's buffer run over. */
final class Capture {
    private static final int BACKLOG = 500_000;
    private static final Duration REHEARSAL = Duration.ofMillis(2);

    private final BlockingQueue<Optional<InputEvent>> queue = new LinkedBlockingQueue<>();
    private final Semaphore room = new Semaphore(BACKLOG);
    private final CompletableFuture<Boolean> ready = new CompletableFuture<>();
    private final Thread reader;
    private volatile @Nullable Throwable failure;

    /** Returns once the thread has been through all of its code, which is slow the first time. */
    Capture(InputDevice device, Duration idle) {
        reader = Thread.ofPlatform().daemon().name("spelunk-record").unstarted(() -> read(device, idle));
        reader.start();
        ready.join();
    }

    private void read(InputDevice device, Duration idle) {
        try {
            Predicate<EventView> keep = this::keep;
            var _ = keep.test(InputEvent.of(0, 0, 0, 0));
            queue.clear();
            // A busy device never pauses, so its first event ends the rehearsal too.
            device.forEachView(REHEARSAL, event -> !keep.test(event));
            ready.complete(true);
            try {
                device.forEachView(idle, keep);
            } catch (ErrnoException stopped) {
                if (!Thread.interrupted()) {
                    throw stopped;
                }
                // What happened before the stop may still be in the kernel's queue.
                device.forEachView(Duration.ZERO, keep);
            }
        } catch (RuntimeException | Error thrown) {
            failure = thrown;
        } finally {
            ready.complete(true);
            queue.add(Optional.empty());
        }
    }

    private boolean keep(EventView event) {
        room.acquireUninterruptibly();
        return queue.add(Optional.of(event.toEvent()));
    }

    /** Ends the events after those that have happened by now. */
    void stop() {
        reader.interrupt();
    }

    /** Waits for the next event. Null at the end. */
    @Nullable
    InputEvent next() throws InterruptedException {
        InputEvent event = queue.take().orElse(null);
        room.release();
        if (event == null && failure instanceof Error error) {
            throw error;
        } else if (event == null && failure instanceof RuntimeException exception) {
            throw exception;
        }
        return event;
    }
}
