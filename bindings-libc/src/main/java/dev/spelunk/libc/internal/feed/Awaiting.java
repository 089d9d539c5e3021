package dev.spelunk.libc.internal.feed;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Reactor;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.LibC;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Waits for the next value of a stage. */
public final class Awaiting {
    /**
     * How long operators may work through values that have come already, though the timeout has passed. Without it a
     * read with no timeout would miss a value behind a backlog; without its end, a flood would keep the read for ever.
     */
    private static final Duration BACKLOG_TIME = Duration.ofMillis(500);

    private Awaiting() {}

    /** The next value; null after the timeout, or at the end. */
    public static <T> @Nullable T next(Stage<T> stage, Duration timeout) {
        T value = poll(stage);
        return value != null ? value : await(stage, Deadline.after(timeout));
    }

    private static <T> @Nullable T poll(Stage<T> stage) {
        if (Thread.currentThread().isInterrupted()) {
            Waiting.checkInterrupt(descriptors(stage.inputs()));
        }
        return stage.poll();
    }

    private static <T> @Nullable T await(Stage<T> stage, Deadline deadline) {
        Deadline backlog = Deadline.after(BACKLOG_TIME);
        for (boolean wokenForNothing = false; ; wokenForNothing = true) {
            // In this order: an input that ends after it is listed ends the sleep, and one that ends before shows in
            // the
            // patience.
            List<Input<?>> inputs = stage.inputs();
            long patience = stage.patience();
            if (!stage.isOpen() || (deadline.hasPassed() && (patience != Stage.BUSY || backlog.hasPassed()))) {
                return null;
            }
            if (patience > 0) {
                sleep(inputs, deadline.earlier(new Deadline(System.nanoTime(), patience)), wokenForNothing);
            }
            T value = poll(stage);
            if (value != null) {
                return value;
            }
        }
    }

    private static void sleep(List<Input<?>> inputs, Deadline deadline, boolean wokenForNothing) {
        int[] events = new int[inputs.size()];
        Deadline wake = deadline;
        for (int i = 0; i < events.length; i++) {
            // To poll, what epoll refuses is always readable, so waiting on it would spin.
            if (wokenForNothing && Reactor.refuses(inputs.get(i).descriptor())) {
                wake = wake.earlier(new Deadline(System.nanoTime(), Input.UNWATCHED_PATIENCE));
            } else {
                events[i] = LibC.POLLIN();
            }
        }
        Waiting.awaitAny(descriptors(inputs), events, wake, () -> areListening(inputs));
    }

    private static boolean areListening(List<Input<?>> inputs) {
        for (Input<?> input : inputs) {
            if (!input.isListening()) {
                return false;
            }
        }
        return true;
    }

    private static List<Fd> descriptors(List<Input<?>> inputs) {
        List<Fd> descriptors = new ArrayList<>();
        for (Input<?> input : inputs) {
            descriptors.add(input.descriptor());
        }
        return descriptors;
    }
}
