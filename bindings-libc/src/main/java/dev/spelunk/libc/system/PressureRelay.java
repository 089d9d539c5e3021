package dev.spelunk.libc.system;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.threads.Background;
import dev.spelunk.libc.raw.pollfd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Turns a pressure trigger into a descriptor that stays readable. The kernel forgets a firing as soon as anything has polled
 * for it, even an epoll set that only looks, so one thread polls and passes each firing on through a pair of sockets. The
 * close of either socket tells the other side to end, so a forgotten relay ends too.
 */
final class PressureRelay implements AutoCloseable {
    private static final CFunction PAIR = CFunction.libc("socketpair");
    private static final CFunction POLL = CFunction.libc("poll");
    private static final CFunction SEND = CFunction.libc("send");
    private static final CFunction READ = CFunction.libc("read");
    private static final int BUFFER_SIZE = 1024;
    private static final long MILLIS_TO_END = 1000;

    private final Fd fired;
    private final CountDownLatch ended;

    private PressureRelay(Fd fired, CountDownLatch ended) {
        this.fired = fired;
        this.ended = ended;
    }

    /** Takes over the trigger. */
    static PressureRelay start(Fd trigger) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment pair = arena.allocate(C_INT, 2);
            PAIR.call(AF_UNIX(), SOCK_STREAM() | SOCK_CLOEXEC() | SOCK_NONBLOCK(), 0, pair);
            Fd near = Descriptor.own(pair.getAtIndex(C_INT, 0), "the pressure monitor");
            Fd far = Descriptor.own(pair.getAtIndex(C_INT, 1), "the pressure monitor");
            CountDownLatch ended = new CountDownLatch(1);
            return Opening.wrap(
                    near,
                    _ -> Opening.wrap(far, _ -> {
                        Background.repeat("spelunk-pressure", () -> relay(trigger, far, ended));
                        return new PressureRelay(near, ended);
                    }));
        }
    }

    /** Only this thread closes the two descriptors. */
    private static boolean relay(Fd trigger, Fd far, CountDownLatch ended) {
        if (trigger.isOpen() && awaitFiring(trigger, far)) {
            return true;
        }
        trigger.close();
        far.close();
        ended.countDown();
        return false;
    }

    private static boolean awaitFiring(Fd trigger, Fd far) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment both = pollfd.allocateArray(2, arena);
            MemorySegment ofSocket = pollfd.asSlice(both, 1);
            MemorySegment oneByte = arena.allocate(1);
            pollfd.fd(both, trigger.number());
            pollfd.events(both, (short) POLLPRI());
            pollfd.fd(ofSocket, far.number());
            POLL.call(both, 2L, -1);
            if (pollfd.revents(ofSocket) != 0 || (pollfd.revents(both) & POLLERR()) != 0) {
                return false;
            }
            // If the socket is full, the reader has a firing to find already.
            var _ = SEND.attempt(far, oneByte, 1L, MSG_NOSIGNAL());
            return true;
        }
    }

    Fd fired() {
        return fired;
    }

    /** Whether it has fired since the last call. */
    boolean take() {
        try (Arena arena = Arena.ofConfined()) {
            long count = READ.attempt(fired, arena.allocate(BUFFER_SIZE), BUFFER_SIZE);
            if (count <= 0 && count != -EAGAIN()) {
                fired.close();
            }
            return count > 0;
        }
    }

    @Override
    public void close() {
        fired.close();
        try {
            var _ = ended.await(MILLIS_TO_END, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
