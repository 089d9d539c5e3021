package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Optional;

/** The two kinds of IP address, and their text as C writes it. */
enum IpFamily {
    IPV4,
    IPV6;

    static Optional<IpFamily> of(int code) {
        return code == AF_INET() ? Optional.of(IPV4) : code == AF_INET6() ? Optional.of(IPV6) : Optional.empty();
    }

    /** Of an address of either family, in the network's byte order. */
    static String text(MemorySegment address) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocate(INET6_ADDRSTRLEN());
            int family = address.byteSize() == Integer.BYTES ? AF_INET() : AF_INET6();
            inet_ntop(family, arena.allocate(address.byteSize()).copyFrom(address), text, (int) text.byteSize());
            return text.getString(0);
        }
    }
}
