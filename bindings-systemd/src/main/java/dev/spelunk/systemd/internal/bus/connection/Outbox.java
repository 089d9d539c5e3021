package dev.spelunk.systemd.internal.bus.connection;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Weighs the messages that sd-bus keeps in native memory because the bus has not taken them yet. sd-bus tells only how many
 * there are, and those are the last that were sent. Only under the connection's lock.
 */
final class Outbox {
    static final long ROOM = 64 << 20;

    private final Deque<Long> weights = new ArrayDeque<>();
    private final MemorySegment count = Arena.ofAuto().allocate(C_LONG);
    private long weight;

    void sent(MemorySegment bus, long added) {
        // This forgets those that have gone, so the list never outgrows the queue.
        var _ = weight(bus);
        if (length(bus) > 0) {
            weights.add(added);
            weight += added;
        }
    }

    long weight(MemorySegment bus) {
        for (long queued = weights.isEmpty() ? 0 : length(bus); weights.size() > queued; ) {
            weight -= weights.remove();
        }
        return weight;
    }

    long length(MemorySegment bus) {
        return sd_bus_is_open(bus) > 0 && sd_bus_get_n_queued_write(bus, count) >= 0 ? count.get(C_LONG, 0) : 0;
    }
}
