package dev.spelunk.libc.internal.wait;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.raw.pollfd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** Waits for descriptors without CPU, until a deadline, a close or an interrupt. All blocking goes through here. */
public final class Waiting {
    private static final CFunction POLL = CFunction.libc("poll");

    private Waiting() {}

    /**
     * Waits for poll events on one descriptor. Returns false at the deadline.
     *
     * @throws IllegalStateException if the descriptor is closed, before or during the wait
     */
    public static boolean await(Fd fd, int events, Deadline deadline) {
        int happened = awaitAny(List.of(fd), new int[] {events}, deadline)[0];
        if (!fd.isOpen()) {
            throw Descriptor.of(fd).closed();
        }
        return happened != 0;
    }

    /** Waits until a descriptor is ready or closed, or until the deadline. Returns the poll events of each. */
    public static int[] awaitAny(List<? extends Fd> fds, int[] events, Deadline deadline) {
        return awaitAny(fds, events, deadline, () -> true);
    }

    /** The same, while the wait is {@code wanted}. Whoever changes that calls {@link Descriptor#wakeReaders()}. */
    public static int[] awaitAny(List<? extends Fd> fds, int[] events, Deadline deadline, BooleanSupplier wanted) {
        int[] happened = new int[fds.size()];
        List<Descriptor> held = new ArrayList<>(fds.size());
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment array = pollfd.allocateArray(fds.size(), arena);
            for (Fd fd : fds) {
                Descriptor descriptor = Descriptor.of(fd);
                if (!descriptor.tryAcquire()) {
                    return happened;
                }
                held.add(descriptor);
                MemorySegment entry = pollfd.asSlice(array, held.size() - 1L);
                pollfd.fd(entry, descriptor.acquiredNumber());
                pollfd.events(entry, (short) events[held.size() - 1]);
            }
            while (POLL.call(array, (long) held.size(), 0) == 0
                    && allOpen(held)
                    && wanted.getAsBoolean()
                    && !deadline.hasPassed()) {
                checkInterrupt(held);
                sleep(held, events, deadline, wanted);
            }
            Arrays.setAll(happened, i -> pollfd.revents(pollfd.asSlice(array, i)));
            return happened;
        } finally {
            for (int i = 0; i < held.size(); i++) {
                held.get(i).release();
            }
        }
    }

    /** Throws EINTR if this thread has been interrupted, and leaves its status set. */
    public static void checkInterrupt(List<? extends Fd> fds) {
        if (Thread.currentThread().isInterrupted()) {
            String subject = fds.stream().map(Fd::toString).collect(Collectors.joining(", "));
            throw new ErrnoException("poll", subject, EINTR(), "the thread was interrupted");
        }
    }

    private static void sleep(List<Descriptor> held, int[] events, Deadline deadline, BooleanSupplier wanted) {
        List<Reactor.Sleeper> sleepers = new ArrayList<>();
        try {
            for (int i = 0; i < held.size(); i++) {
                sleepers.add(new Reactor.Sleeper(held.get(i), events[i]));
                Reactor.register(sleepers.getLast());
            }
            // Taking the reactor's lock can use up an unpark, so look once more before parking.
            if (allOpen(held) && wanted.getAsBoolean() && sleepers.stream().noneMatch(sleeper -> sleeper.woken)) {
                LockSupport.parkNanos(held, deadline.nanosLeft());
            }
        } finally {
            for (int i = 0; i < sleepers.size(); i++) {
                Reactor.unregister(sleepers.get(i));
            }
            Reactor.rouseIfUnused();
        }
    }

    private static boolean allOpen(List<Descriptor> held) {
        return held.stream().allMatch(Descriptor::isOpen);
    }
}
