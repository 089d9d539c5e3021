package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Flags;
import dev.spelunk.libc.internal.wait.Epolls;
import dev.spelunk.libc.raw.epoll_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * An owned set of descriptors to wait on; closing it leaves them open. Any thread may change or close the set while one
 * waits on its {@link Feed}.
 */
public final class Epoll implements AutoCloseable {
    private static final CFunction CREATE = CFunction.libc("epoll_create1");
    private static final CFunction CONTROL = CFunction.libc("epoll_ctl");
    private static final CFunction WAIT = CFunction.libc("epoll_wait");

    /** When a descriptor is reported. */
    public enum Trigger {
        /** For as long as it is ready. */
        LEVEL(0),
        /** Each time it becomes ready. */
        EDGE(EPOLLET()),
        /** Once, until it is watched again. */
        ONCE(EPOLLONESHOT());

        private final int bits;

        Trigger(int bits) {
            this.bits = bits;
        }
    }

    private final Fd fd = CREATE.open("the epoll set", EPOLL_CLOEXEC());

    // By number, so that a descriptor that was closed while watched is replaced and not kept for ever.
    private final Map<Long, Fd> watched = new ConcurrentHashMap<>();

    private Epoll() {}

    /** An empty set. */
    public static Epoll open() {
        return new Epoll();
    }

    /** Adds a descriptor, or changes what is asked of it. A regular file cannot be watched. */
    public void watch(Fd target, Trigger trigger, Readiness... events) {
        int mask = trigger.bits | Flags.mask(List.of(events), event -> event.epoll);
        try (Arena arena = Arena.ofConfined()) {
            long key = target.number();
            MemorySegment event = Epolls.event(arena, mask, key);
            watched.put(key, target);
            long result = CONTROL.attempt(fd, EPOLL_CTL_ADD(), target, event);
            if (result == -EEXIST()) {
                CONTROL.call(fd, EPOLL_CTL_MOD(), target, event);
            } else if (result < 0) {
                watched.remove(key);
                throw CONTROL.failure((int) -result, target);
            }
        }
    }

    /** Takes a descriptor out. Do so before closing one that has copies, or the kernel goes on watching those. */
    public void unwatch(Fd target) {
        CONTROL.call(fd, EPOLL_CTL_DEL(), target, MemorySegment.NULL);
        watched.remove((long) target.number());
    }

    /** The descriptors as they become ready, until this is closed. */
    public Feed<Ready> ready() {
        return Feed.<Ready>of(fd, this::poll);
    }

    /** Takes the next event, and says whether it is this descriptor's. */
    boolean isNext(Fd target) {
        Ready next = poll();
        return next != null && next.fd().equals(target);
    }

    // One at a time: of a batch, later entries could be stale by the time the caller has dealt with the first.
    private @Nullable Ready poll() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment event = epoll_event.allocate(arena);
            Fd target = WAIT.call(fd, event, 1, 0) == 0 ? null : watched.get(Epolls.key(event, 0));
            return target == null
                    ? null
                    : new Ready(target, Flags.set(epoll_event.events(event), Readiness.class, each -> each.epoll));
        }
    }

    /** The descriptor, which stays this set's. */
    public Fd fd() {
        return fd;
    }

    @Override
    public void close() {
        fd.close();
        watched.clear();
    }
}
