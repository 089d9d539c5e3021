package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.raw.ucred;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * An owned socket between processes of one machine, which can also carry descriptors and tell who the peer is.
 * {@link BaseSocket} says how it waits and which threads may use it.
 */
public final class UnixSocket extends BaseSocket<UnixSocket, UnixAddress> {
    private static final CFunction SOCKETPAIR = CFunction.libc("socketpair");

    /**
     * Two sockets that are connected to each other. Close one by itself, or both through this.
     *
     * @param first one end
     * @param second the other
     */
    public record Ends(UnixSocket first, UnixSocket second) implements AutoCloseable {
        @Override
        public void close() {
            first.close();
            second.close();
        }
    }

    private UnixSocket(Fd fd, SocketType type) {
        super(fd, type);
    }

    /** A socket that is neither bound nor connected. */
    public static UnixSocket open(SocketType type) {
        return new UnixSocket(create(AF_UNIX(), type, "the Unix socket"), type);
    }

    /** A socket bound to an address, and listening unless it is for datagrams. */
    public static UnixSocket serve(SocketType type, UnixAddress address) {
        return Opening.setUp(
                new UnixSocket(create(AF_UNIX(), type, requireNonNull(address)), type),
                socket -> socket.serveOn(address));
    }

    /** A socket connected to an address. It waits while the listener's queue is full. */
    public static UnixSocket connect(SocketType type, UnixAddress address, Duration timeout) {
        return Opening.setUp(
                new UnixSocket(create(AF_UNIX(), type, requireNonNull(address)), type),
                socket -> socket.connectTo(address, timeout));
    }

    /** Two connected sockets. */
    public static Ends pair(SocketType type) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment ends = arena.allocate(C_INT, 2);
            SOCKETPAIR.call(AF_UNIX(), type.code | SOCK_CLOEXEC(), 0, ends);
            return new Ends(
                    new UnixSocket(Descriptor.own(ends.getAtIndex(C_INT, 0), "the pair's first socket"), type),
                    new UnixSocket(Descriptor.own(ends.getAtIndex(C_INT, 1), "the pair's second socket"), type));
        }
    }

    /** Takes over an inherited or received descriptor, and makes it non-blocking. If this throws, it stays the caller's. */
    public static UnixSocket adopt(Fd fd) {
        return new UnixSocket(fd, adopted(fd, "a Unix socket", AF_UNIX()));
    }

    /**
     * Sends data with up to 253 descriptors, of which the peer gets copies. A stream needs at least one byte. The
     * descriptors stay the caller's.
     */
    public void send(byte[] data, List<Fd> descriptors) {
        send(data, descriptors, ChronoUnit.FOREVER.getDuration());
    }

    /** As {@link #send(byte[], List)}, with a timeout, after which a part of a stream may have been sent. */
    public void send(byte[] data, List<Fd> descriptors, Duration timeout) {
        if (type == SocketType.STREAM && data.length == 0 && !descriptors.isEmpty()) {
            throw new IllegalArgumentException("descriptors on a stream need at least one byte to travel with");
        }
        Messages.send(fd, data, MemorySegment.NULL, List.copyOf(descriptors), Deadline.after(timeout));
    }

    /** Who is at the other end. */
    public Credentials peerCredentials() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment peer = ucred.allocate(arena);
            getOption(SOL_SOCKET(), SO_PEERCRED(), peer);
            if (ucred.uid(peer) == -1) {
                throw new ErrnoException("getsockopt", toString(), ENOTCONN());
            }
            return new Credentials(
                    ucred.pid(peer), Integer.toUnsignedLong(ucred.uid(peer)), Integer.toUnsignedLong(ucred.gid(peer)));
        }
    }

    @Override
    UnixSocket wrap(Fd accepted) {
        return new UnixSocket(accepted, type);
    }

    @Override
    MemorySegment encode(UnixAddress address, Arena arena) {
        return address.encode(arena);
    }

    @Override
    UnixAddress decode(MemorySegment address) {
        return UnixAddress.decode(address);
    }
}
