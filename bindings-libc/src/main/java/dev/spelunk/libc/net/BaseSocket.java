package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.sockaddr_storage;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What Unix and network sockets share. A socket owns its {@link Fd} and waits as that does; one thread at a time
 * receives or accepts, while others may send or close. Read and write a stream through {@link #fd()}.
 *
 * @param <S> the kind of socket
 * @param <A> the type of its addresses
 */
public abstract sealed class BaseSocket<S extends BaseSocket<S, A>, A> implements AutoCloseable
        permits UnixSocket, NetSocket {
    private static final CFunction SOCKET = CFunction.libc("socket");
    private static final CFunction BIND = CFunction.libc("bind");
    private static final CFunction LISTEN = CFunction.libc("listen");
    private static final CFunction CONNECT = CFunction.libc("connect");
    private static final CFunction ACCEPT = CFunction.libc("accept4");
    private static final CFunction SHUTDOWN = CFunction.libc("shutdown");
    private static final CFunction LOCAL = CFunction.libc("getsockname");
    private static final CFunction PEER = CFunction.libc("getpeername");
    private static final CFunction GET = CFunction.libc("getsockopt");
    private static final CFunction SET = CFunction.libc("setsockopt");
    private static final Duration BACKLOG_PAUSE = Duration.ofMillis(10);

    static final int FLAGS = SOCK_CLOEXEC() | SOCK_NONBLOCK();

    final Fd fd;
    final SocketType type;

    BaseSocket(Fd fd, SocketType type) {
        this.fd = fd;
        this.type = type;
    }

    abstract S wrap(Fd accepted);

    abstract MemorySegment encode(A address, Arena arena);

    abstract A decode(MemorySegment address);

    static Fd create(int family, SocketType type, Object description) {
        return SOCKET.open(description, family, type.code | FLAGS, 0);
    }

    /** Checks that a descriptor from elsewhere is a socket of one of the families, and readies it. */
    static SocketType adopted(Fd fd, String kind, int... families) {
        int family = option(fd, SOL_SOCKET(), SO_DOMAIN());
        int code = option(fd, SOL_SOCKET(), SO_TYPE());
        for (SocketType type : SocketType.values()) {
            if (type.code == code && IntStream.of(families).anyMatch(each -> each == family)) {
                fd.setNonBlocking(true);
                return type;
            }
        }
        throw new IllegalArgumentException(fd + " is not " + kind);
    }

    /** The descriptor, to read, write and wait on. It stays this socket's. */
    public final Fd fd() {
        return fd;
    }

    /** How it carries data. */
    public final SocketType type() {
        return type;
    }

    /** Gives it an address. */
    public final void bind(A address) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment name = encode(address, arena);
            CFunction.check((int) BIND.attempt(fd, name, name.byteSize()), "bind", address);
        }
    }

    /** Starts taking connections, with the longest queue that the system allows. */
    public final void listen() {
        LISTEN.call(fd, SOMAXCONN());
    }

    final void serveOn(A address) {
        bind(address);
        if (type != SocketType.DATAGRAM) {
            listen();
        }
    }

    /** Connects, or throws {@code ETIMEDOUT}. A datagram socket only notes its peer. */
    public final void connectTo(A address, Duration timeout) {
        Deadline deadline = Deadline.after(timeout);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment name = encode(address, arena);
            long result;
            // A Unix listener whose queue is full says EAGAIN, and there is nothing to wait on.
            while ((result = CONNECT.attempt(fd, name, name.byteSize())) == -EAGAIN() && !deadline.hasPassed()) {
                Waiting.checkInterrupt(List.of(fd));
                LockSupport.parkNanos(BACKLOG_PAUSE.toNanos());
            }
            if (result == -EINPROGRESS()) {
                result = Waiting.await(fd, POLLOUT(), deadline) ? -option(fd, SOL_SOCKET(), SO_ERROR()) : -EAGAIN();
            }
            CFunction.check(result == -EAGAIN() ? -ETIMEDOUT() : (int) result, "connect", address);
        }
    }

    /** The connections that come to a listening socket, until it is closed. Each is the taker's to close. */
    public final Feed<S> connections() {
        return Feed.<S>of(fd, this::pollConnection);
    }

    private @Nullable S pollConnection() {
        long number = ACCEPT.attempt(fd, MemorySegment.NULL, MemorySegment.NULL, FLAGS);
        if (number == -EAGAIN() || number == -ECONNABORTED()) {
            return null;
        }
        return wrap(Descriptor.own(CFunction.check((int) number, "accept4", fd), "a connection to " + fd));
    }

    /** Sends one message to the peer, or on a stream all of the bytes, waiting for room as needed. */
    public final void send(byte[] data) {
        Messages.send(fd, data, MemorySegment.NULL, List.of());
    }

    /** Sends one datagram to an address. */
    public final void sendTo(A address, byte[] data) {
        try (Arena arena = Arena.ofConfined()) {
            Messages.send(fd, data, encode(address, arena), List.of());
        }
    }

    /**
     * What comes in, until this socket is closed or the peer stops sending, which leaves it open for an answer. On a
     * {@code SEQPACKET} socket an empty message cannot be told from that end.
     */
    public final Feed<Packet<A>> packets() {
        return Feed.<Packet<A>>of(fd, () -> Messages.poll(fd, type, this::decode))
                .takeWhile(packet -> type == SocketType.DATAGRAM
                        || packet.data().length() > 0
                        || !packet.descriptors().isEmpty());
    }

    /** Tells the peer that nothing more will be sent. Receiving goes on. */
    public final void shutdownOutput() {
        SHUTDOWN.call(fd, SHUT_WR());
    }

    /** Its own address, with the port that the kernel chose if it was given 0. */
    public final A localAddress() {
        return address(LOCAL);
    }

    /** The address that it is connected to. */
    public final A peerAddress() {
        return address(PEER);
    }

    private A address(CFunction call) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment name = sockaddr_storage.allocate(arena);
            MemorySegment length = arena.allocateFrom(C_INT, (int) name.byteSize());
            call.call(fd, name, length);
            return decode(name.asSlice(0, length.get(C_INT, 0)));
        }
    }

    /** An option's value. */
    public final int get(SocketSetting option) {
        return option(fd, option.level, option.code);
    }

    /** Sets an option. */
    public final void set(SocketSetting option, int value) {
        setOption(option.level, option.code, MemorySegment.ofArray(new int[] {value}));
    }

    /** Reads any option into {@code value}, by the raw layer's numbers. Returns its length. */
    public final int getOption(int level, int name, MemorySegment value) {
        return option(fd, level, name, value);
    }

    /** Sets any option, by the raw layer's numbers. */
    public final void setOption(int level, int name, MemorySegment value) {
        try (Arena arena = Arena.ofConfined()) {
            SET.call(
                    fd,
                    level,
                    name,
                    arena.allocate(value.byteSize()).copyFrom(value),
                    Math.toIntExact(value.byteSize()));
        }
    }

    static int option(Fd fd, int level, int name) {
        int[] value = {0};
        option(fd, level, name, MemorySegment.ofArray(value));
        return value[0];
    }

    private static int option(Fd fd, int level, int name, MemorySegment value) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(value.byteSize()).copyFrom(value);
            MemorySegment length = arena.allocateFrom(C_INT, Math.toIntExact(value.byteSize()));
            GET.call(fd, level, name, buffer, length);
            value.copyFrom(buffer);
            return length.get(C_INT, 0);
        }
    }

    @Override
    public final void close() {
        fd.close();
    }

    @Override
    public final String toString() {
        return fd.toString();
    }
}
