package dev.spelunk.libc.internal.wait;

import dev.spelunk.libc.raw.epoll_data;
import dev.spelunk.libc.raw.epoll_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** Reads and writes {@code struct epoll_event}, which is packed on x86-64, so that its key may be unaligned. */
public final class Epolls {
    private static final ValueLayout.OfLong KEY = epoll_data.u64$layout().withByteAlignment(1);

    private Epolls() {}

    public static MemorySegment event(Arena arena, int events, long key) {
        MemorySegment event = epoll_event.allocate(arena);
        epoll_event.events(event, events);
        epoll_event.data(event).set(KEY, epoll_data.u64$offset(), key);
        return event;
    }

    public static long key(MemorySegment events, int index) {
        return epoll_event.data(epoll_event.asSlice(events, index)).get(KEY, epoll_data.u64$offset());
    }
}
