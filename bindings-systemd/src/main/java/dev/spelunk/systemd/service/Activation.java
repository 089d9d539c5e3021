package dev.spelunk.systemd.service;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.Library;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.channels.SelectableChannel;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A descriptor that the manager passed to this process, from a socket unit or its descriptor store. Give a socket's to
 * {@code NetSocket.adopt} or {@code UnixSocket.adopt} to accept on it, or take its {@link #channel()}. Any thread may use it, and nothing waits.
 *
 * @param name its {@code FileDescriptorName=}, which is the socket unit's name by default; several may share one
 * @param fd the descriptor, which is never reclaimed; all callers get the same one, so close it only when none needs it
 */
public record Activation(String name, Fd fd) {
    private static @Nullable List<Activation> passed;

    /** All that were passed, in order; none if the process was started in another way. Each call gives the same ones. */
    public static synchronized List<Activation> all() {
        if (passed == null) {
            Library.load();
            List<String> names =
                    Calls.texts("sd_listen_fds_with_names", "$LISTEN_FDS", out -> sd_listen_fds_with_names(0, out));
            passed = IntStream.range(0, names.size())
                    .mapToObj(
                            i -> new Activation(names.get(i), Descriptor.own(SD_LISTEN_FDS_START() + i, names.get(i))))
                    .toList();
        }
        return passed;
    }

    /** The first descriptor that was passed under this name. */
    public static Optional<Fd> named(String name) {
        requireNonNull(name);
        return all().stream()
                .filter(each -> each.name.equals(name))
                .map(Activation::fd)
                .findFirst();
    }

    /**
     * The socket as one of the JDK's own channels: a {@code ServerSocketChannel}, {@code SocketChannel} or {@code
     * DatagramChannel}, which has its own copy of the descriptor and is the caller's to close. The JDK allows that for one
     * socket in a process, and when that channel is closed, points standard input, output and error at {@code /dev/null}.
     *
     * @throws IllegalArgumentException if it is not a stream or UDP socket
     * @throws IllegalStateException if this or {@link System#inheritedChannel()} has been used before
     */
    public SelectableChannel channel() throws IOException {
        boolean isStream =
                holds("sd_is_socket", number -> sd_is_socket(number, LibC.AF_UNSPEC(), LibC.SOCK_STREAM(), -1));
        if (!isNetSocket() && !(isStream && isUnixSocket())) {
            throw new IllegalArgumentException(
                    "the JDK has no channel for " + name + ", which is not a stream or UDP socket");
        }
        return InheritedChannel.of(fd);
    }

    /** Whether it is a socket that is ready to accept. With {@code Accept=yes} it is a connection instead. */
    public boolean isListening() {
        return holds("sd_is_socket", number -> sd_is_socket(number, LibC.AF_UNSPEC(), 0, 1));
    }

    /** Whether it is a Unix socket. */
    public boolean isUnixSocket() {
        return holds("sd_is_socket", number -> sd_is_socket(number, LibC.AF_UNIX(), 0, -1));
    }

    /** Whether it is an IPv4 or IPv6 socket. */
    public boolean isNetSocket() {
        return holds("sd_is_socket_inet", number -> sd_is_socket_inet(number, LibC.AF_UNSPEC(), 0, -1, (short) 0));
    }

    /** Whether it is a named pipe. */
    public boolean isFifo() {
        return holds("sd_is_fifo", number -> sd_is_fifo(number, MemorySegment.NULL));
    }

    private boolean holds(String call, IntFunction<Integer> test) {
        Library.load();
        return CFunction.check(fd.withNumber(test), call, name) > 0;
    }
}
