package dev.spelunk.libc.internal.feed;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.wait.Epolls;
import dev.spelunk.libc.raw.epoll_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.function.IntConsumer;

/**
 * An epoll set in which each descriptor fires once, and is then armed again. Arming goes by the descriptor's number, so it
 * also picks up another file that {@code dup3} has put there, and the file that was there falls silent.
 */
final class ReadySet implements AutoCloseable {
    private static final CFunction CREATE = CFunction.libc("epoll_create1");
    private static final CFunction CONTROL = CFunction.libc("epoll_ctl");
    private static final CFunction WAIT = CFunction.libc("epoll_wait");
    private static final int BATCH = 64;

    final Descriptor epoll = CREATE.open("the feed group", EPOLL_CLOEXEC());

    /** Returns false if epoll refuses the descriptor. The caller sees to it that the number is valid. */
    boolean arm(int number) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment event = Epolls.event(arena, EPOLLIN() | EPOLLONESHOT(), number);
            long result = CONTROL.attempt(epoll, EPOLL_CTL_MOD(), number, event);
            if (result == -ENOENT()) {
                result = CONTROL.attempt(epoll, EPOLL_CTL_ADD(), number, event);
            }
            return result != -EPERM() && CFunction.check((int) result, "epoll_ctl", epoll) == 0;
        }
    }

    void remove(int number) {
        if (epoll.tryAcquire()) {
            try {
                CONTROL.attempt(epoll.acquiredNumber(), EPOLL_CTL_DEL(), number, MemorySegment.NULL);
            } finally {
                epoll.release();
            }
        }
    }

    /** Hands over the number of each descriptor that has fired, without waiting. */
    void takeReady(IntConsumer action) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment events = epoll_event.allocateArray(BATCH, arena);
            long count;
            do {
                count = WAIT.call(epoll, events, BATCH, 0);
                for (int i = 0; i < count; i++) {
                    action.accept((int) Epolls.key(events, i));
                }
            } while (count == BATCH);
        }
    }

    @Override
    public void close() {
        epoll.close();
    }
}
