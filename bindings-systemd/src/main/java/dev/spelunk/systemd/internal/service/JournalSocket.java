package dev.spelunk.systemd.internal.service;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.net.SocketSetting;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixAddress;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.timeval;
import dev.spelunk.systemd.internal.Library;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * This process's one socket to journald. {@code sd_journal_sendv} would block in C while journald is behind. The socket
 * is connected, since only then does the kernel tell when journald has room again.
 */
public final class JournalSocket {
    public static final Duration FOR_EVER = ChronoUnit.FOREVER.getDuration();

    private static final Path ADDRESS = Path.of("/run/systemd/journal/socket");
    private static final CFunction SEND = CFunction.libc("send");
    private static final long MICROS_IN_THE_KERNEL = 10_000;
    private static final int SEND_BUFFER = 8 << 20;
    private static final long LARGEST_INLINE = 128 << 10;
    private static final long LARGEST_UNPRIVILEGED = (32L << 20) - 1;
    private static final AtomicReference<@Nullable UnixSocket> SOCKET = new AtomicReference<>();

    private JournalSocket() {}

    /**
     * Sends an entry, and returns false if there is no journald.
     *
     * @throws ErrnoException with {@code ETIMEDOUT} or {@code EINTR} if the wait for room ends so
     */
    public static boolean send(Datagram entry, Duration patience) {
        MemorySegment bytes = entry.segment();
        if (bytes.byteSize() > LARGEST_UNPRIVILEGED && !takesLargeEntries()) {
            throw new IllegalArgumentException("journald drops an entry of 32 MiB or more unless it comes from"
                    + " root, and this one has " + bytes.byteSize() + " bytes");
        }
        for (int refusals = 0; refusals < 3; ) {
            UnixSocket socket = SOCKET.get();
            try {
                if (socket == null) {
                    connect();
                } else {
                    send(socket, bytes, patience);
                    return true;
                }
            } catch (ErrnoException failure) {
                if (!Set.of(LibC.ENOENT(), LibC.ECONNREFUSED(), LibC.ENOTCONN(), LibC.ECONNRESET())
                        .contains(failure.errno())) {
                    throw failure;
                } else if (socket == null) {
                    return false;
                }
                // A new journald may have taken the old one's place.
                SOCKET.compareAndSet(socket, null);
                socket.close();
                refusals++;
            } catch (IllegalStateException closedByAnotherThread) {
                refusals++;
            }
        }
        return false;
    }

    private static void connect() {
        UnixSocket socket = Opening.setUp(
                UnixSocket.connect(SocketType.DATAGRAM, UnixAddress.of(ADDRESS), Duration.ZERO),
                JournalSocket::prepare);
        if (!SOCKET.compareAndSet(null, socket)) {
            socket.close();
        }
    }

    private static void prepare(UnixSocket socket) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment limit = timeval.allocate(arena);
            timeval.tv_usec(limit, MICROS_IN_THE_KERNEL);
            socket.setOption(LibC.SOL_SOCKET(), LibC.SO_SNDTIMEO(), limit);
        }
        socket.set(SocketSetting.SEND_BUFFER, SEND_BUFFER);
        socket.fd().setNonBlocking(false);
        Descriptor.of(socket.fd()).closeOnUnloading();
    }

    // A busy journald makes room within microseconds, and being woken by another thread would take longer than that.
    // Nothing interrupts this wait, so it is kept short, and a virtual thread would hold its carrier.
    private static boolean sendSoon(UnixSocket socket, MemorySegment bytes) {
        try (Arena arena = Arena.ofConfined()) {
            long result = SEND.attempt(
                    socket.fd(),
                    arena.allocate(bytes.byteSize()).copyFrom(bytes),
                    bytes.byteSize(),
                    LibC.MSG_NOSIGNAL());
            return result != -LibC.EAGAIN() && CFunction.check((int) result, "send", ADDRESS) >= 0;
        }
    }

    private static void send(UnixSocket socket, MemorySegment bytes, Duration patience) {
        try {
            if (bytes.byteSize() <= LARGEST_INLINE) {
                if (patience.isZero() || Thread.currentThread().isVirtual() || !sendSoon(socket, bytes)) {
                    socket.fd().write(bytes, patience);
                }
                return;
            }
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.EMSGSIZE() && failure.errno() != LibC.ENOBUFS()) {
                throw failure;
            }
        }
        try (Fd file = Fd.memfd("journal-entry")) {
            file.write(bytes);
            file.fcntl(
                    LibC.F_ADD_SEALS(),
                    LibC.F_SEAL_SHRINK() | LibC.F_SEAL_GROW() | LibC.F_SEAL_WRITE() | LibC.F_SEAL_SEAL());
            socket.send(new byte[0], List.of(file), patience);
        }
    }

    /** A newer journald drops them without a word to the sender. In a container, it is of a version that we cannot see. */
    private static boolean takesLargeEntries() {
        if (Files.exists(Path.of("/lib/systemd/systemd-journald")) && !Library.LOADER.has("sd_journal_get_seqnum")) {
            return true;
        }
        try {
            // The root of a user namespace is somebody else to journald.
            Path users = Path.of("/proc/self/uid_map");
            return LibC.getuid() == 0
                    && (!Files.exists(users) || Files.readString(users).matches("(?s)\\s*0\\s+0\\s.*"));
        } catch (IOException unknown) {
            return false;
        }
    }
}
