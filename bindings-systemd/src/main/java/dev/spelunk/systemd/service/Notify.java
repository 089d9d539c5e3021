package dev.spelunk.systemd.service;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixAddress;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.Library;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * What a service of {@code Type=notify} tells its manager. Each method returns false, and does nothing, when the process
 * was given no {@code NOTIFY_SOCKET}, and throws an {@link dev.spelunk.libc.ErrnoException} if that cannot be reached.
 * True means sent: {@code NotifyAccess=} decides whether it counts. Any threads may call it at once. It waits only while
 * the manager's queue is full, without CPU or a virtual thread's carrier, and an interrupt ends that with {@code EINTR}.
 */
public final class Notify {
    // The manager reads into a buffer of PIPE_BUF bytes, and drops whatever is longer.
    private static final int LONGEST = 4096;

    private Notify() {}

    /** Whether this machine was booted with systemd. */
    public static boolean isSystemdRunning() {
        Library.load();
        return CFunction.check(sd_booted(), "sd_booted", "") > 0;
    }

    /** Start-up, or a reload, is complete. */
    public static boolean ready() {
        return send("READY=1");
    }

    /** One line for {@code systemctl status}. Text with a line break is refused, as by {@link #send}. */
    public static boolean status(String text) {
        return send("STATUS=" + requireNonNull(text));
    }

    /** A reload has begun; {@link #ready()} ends it. */
    public static boolean reloading() {
        return send("RELOADING=1", "MONOTONIC_USEC=" + Calls.monotonicMicros());
    }

    /** Shutting down has begun. */
    public static boolean stopping() {
        return send("STOPPING=1");
    }

    /** Asks for this much more time to start or stop, counted from now. */
    public static boolean extendTimeout(Duration more) {
        return send("EXTEND_TIMEOUT_USEC=" + Math.max(0, TimeUnit.MICROSECONDS.convert(more)));
    }

    /**
     * Gives the manager a copy of a descriptor, which later runs of the service find in {@link Activation}. The unit needs
     * room in {@code FileDescriptorStoreMax=}. Several may share a name.
     *
     * @throws IllegalArgumentException unless the name is 1 to 255 printable ASCII characters other than a colon
     */
    public static boolean store(String name, Fd fd) {
        return send(List.of(fd), "FDSTORE=1", descriptorName(name));
    }

    /** Has the manager close the descriptors that were stored under this name. */
    public static boolean unstore(String name) {
        return send("FDSTOREREMOVE=1", descriptorName(name));
    }

    private static String descriptorName(String name) {
        if (!name.matches("[ -~&&[^:]]{1,255}")) {
            throw new IllegalArgumentException(
                    "a stored descriptor's name is 1 to 255 printable ASCII characters, with no colon");
        }
        return "FDNAME=" + name;
    }

    /**
     * Sends any assignments of {@code sd_notify(3)}, such as {@code ERRNO=2}, in one message.
     *
     * @throws IllegalArgumentException if one lacks {@code =} or holds a line break, or if they exceed 4096 bytes
     */
    public static boolean send(String... assignments) {
        return send(List.of(), assignments);
    }

    private static boolean send(List<Fd> descriptors, String... assignments) {
        Library.load();
        for (String assignment : assignments) {
            // The manager also takes a carriage return for the end of a line.
            if (assignment.indexOf('=') < 1 || assignment.contains("\n") || assignment.contains("\r")) {
                throw new IllegalArgumentException("a notification is NAME=value on one line, with no line break");
            }
        }
        String state = String.join("\n", assignments);
        byte[] bytes = CStrings.encode(state);
        if (bytes.length == 0 || bytes.length > LONGEST) {
            throw new IllegalArgumentException("a notification has 1 to " + LONGEST + " bytes, not " + bytes.length);
        }
        try (Arena arena = Arena.ofConfined()) {
            // The variable stays set: unsetting it would race with other threads.
            String address = CStrings.text(LibC.getenv(arena.allocateFrom("NOTIFY_SOCKET")));
            if (address == null) {
                return false;
            } else if (address.startsWith("/") || address.startsWith("@")) {
                deliver(address, bytes, descriptors);
                return true;
            }
            // A virtual machine's host, which can take no descriptors.
            int result = descriptors.isEmpty() ? sd_notify(0, arena.allocateFrom(state)) : -LibC.EOPNOTSUPP();
            return CFunction.check(result, "sd_notify", "$NOTIFY_SOCKET") > 0;
        }
    }

    // sd_notify would block in C while the queue is full.
    private static void deliver(String address, byte[] state, List<Fd> descriptors) {
        UnixAddress manager = address.startsWith("@")
                ? UnixAddress.ofAbstract(address.substring(1))
                : UnixAddress.of(Path.of(address));
        try (UnixSocket socket = UnixSocket.connect(SocketType.DATAGRAM, manager, Duration.ZERO)) {
            socket.send(state, descriptors);
        } catch (ErrnoException failure) {
            throw new ErrnoException("sd_notify", "$NOTIFY_SOCKET", failure.errno());
        }
    }
}
