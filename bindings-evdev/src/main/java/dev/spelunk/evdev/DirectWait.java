package dev.spelunk.evdev;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.wait.Bell;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.pollfd;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.channels.spi.AbstractInterruptibleChannel;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Lets a platform thread wait for a device in the kernel itself, so that an event wakes one thread, and not the reactor
 * first. A close or an interrupt rings a bell that is polled along with the device.
 */
final class DirectWait {
    private static final MethodHandle POLL = Linking.withErrno(LibC.class, "poll");
    private static final long BELL_EVENTS = pollfd.sizeof() + pollfd.revents$offset();

    /** The JDK tells only a channel of an interrupt, by closing it. */
    private final class Interruption extends AbstractInterruptibleChannel {
        /** Returns false at the timeout or a failure, which the feed then meets too. */
        boolean poll(int millis) {
            MemorySegment errno = Linking.errnoState();
            begin();
            try {
                int ready = (int) POLL.invokeExact(errno, entries, 2L, millis);
                return ready > 0 || (ready < 0 && Linking.errno(errno) == LibC.EINTR());
            } catch (Throwable thrown) {
                throw Linking.unchecked(thrown);
            } finally {
                try {
                    end(true);
                } catch (IOException interrupted) {
                    // The thread's status is set, and the caller looks at that.
                }
            }
        }

        @Override
        protected void implCloseChannel() {
            bell.ring();
        }
    }

    private final Descriptor device;
    private final Bell bell;
    private final MemorySegment entries = pollfd.allocateArray(2, Arena.ofAuto());
    private Interruption interruption = new Interruption();

    /** For a descriptor that closes with {@code owner}, whose lock the caller holds. */
    DirectWait(Handle owner, Fd ready) {
        Bell opened = new Bell(ready.toString());
        owner.onClose(() -> {
            opened.ring();
            opened.close();
        });
        bell = opened;
        device = Descriptor.of(ready);
        List<Fd> both = List.of(ready, opened.fd());
        for (int i = 0; i < both.size(); i++) {
            pollfd.fd(pollfd.asSlice(entries, i), both.get(i).number());
            pollfd.events(pollfd.asSlice(entries, i), (short) LibC.POLLIN());
        }
    }

    /** Returns true when the device may be readable, and false when anything else ended the wait. */
    boolean await(Deadline deadline) {
        Descriptor ringing = bell.fd();
        if (!interruption.isOpen()) {
            interruption = new Interruption();
        }
        if (!device.tryAcquire()) {
            return false;
        }
        try {
            if (!ringing.tryAcquire()) {
                return false;
            }
            try {
                boolean ready = interruption.poll(millis(deadline.nanosLeft()));
                if (entries.get(LibC.C_SHORT, BELL_EVENTS) == 0) {
                    return ready;
                }
                bell.hush();
                return false;
            } finally {
                ringing.release();
            }
        } finally {
            device.release();
        }
    }

    /** With any timeout, the kernel has a timer to cancel between the event and its handler. */
    private static int millis(long nanos) {
        return nanos == Long.MAX_VALUE ? -1 : Math.clamp(TimeUnit.NANOSECONDS.toMillis(nanos), 0, Integer.MAX_VALUE);
    }
}
