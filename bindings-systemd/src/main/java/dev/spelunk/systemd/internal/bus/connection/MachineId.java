package dev.spelunk.systemd.internal.bus.connection;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.raw.sd_id128_t;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * sd-bus answers {@code Peer.GetMachineId} itself. Where it cannot read the id, it drops the call, and {@code
 * sd_bus_process} fails although the connection is sound.
 */
final class MachineId {
    private static final String CALLS =
            "type='method_call',interface='" + Header.DRIVER + ".Peer',member='GetMachineId'";

    private MachineId() {}

    /** The negative errno of reading the id, or 0. */
    static int failure() {
        try (Arena arena = Arena.ofConfined()) {
            return Math.min(0, sd_id128_get_machine(sd_id128_t.allocate(arena)));
        }
    }

    /**
     * Has such calls refused if there is no id. A match sees a call before sd-bus answers it. Its callback gets the call, a
     * pointer of ours and an empty error, which {@code sd_bus_reply_method_errno} can take as the call and an errno. So no
     * Java code runs inside the library.
     */
    static void refuseCallsIfMissing(MemorySegment bus) {
        int failure = failure();
        if (failure < 0) {
            try (Arena arena = Arena.ofConfined()) {
                // Without a callback for its own reply, a bus that refuses the match would have sd-bus disconnect.
                int result = sd_bus_add_match_async(
                        bus,
                        MemorySegment.NULL,
                        arena.allocateFrom(CALLS),
                        sd_bus_reply_method_errno$address(),
                        sd_bus_message_is_empty$address(),
                        MemorySegment.ofAddress(-failure));
                CFunction.check(result, "sd_bus_add_match_async", CALLS);
            }
        }
    }
}
