package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.addrinfo;
import dev.spelunk.libc.raw.sockaddr_in;
import dev.spelunk.libc.raw.sockaddr_in6;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An owned TCP or UDP socket, on IPv4 or IPv6. {@link BaseSocket} says how it waits and which threads may use it. */
public final class NetSocket extends BaseSocket<NetSocket, InetSocketAddress> {
    private static final CFunction GETADDRINFO = CFunction.libc("getaddrinfo");

    private final int family;

    /** TCP does not say who sent the data, so its peer is looked up once. */
    private volatile @Nullable InetSocketAddress knownPeer;

    private NetSocket(Fd fd, SocketType type, int family) {
        super(fd, type);
        this.family = family;
    }

    private static NetSocket open(SocketType type, int family, Object description) {
        return new NetSocket(create(family, type, description), type, family);
    }

    /** A socket that is neither bound nor connected, for setting options first. The family is INET or INET6. */
    public static NetSocket open(SocketType type, StandardProtocolFamily family) {
        return switch (family) {
            case INET -> open(type, AF_INET(), "the IPv4 socket");
            case INET6 -> open(type, AF_INET6(), "the IPv6 socket");
            case UNIX -> throw new IllegalArgumentException("that is a UnixSocket");
        };
    }

    /** A socket bound to an address. A stream socket listens, and takes the address over from an earlier server. */
    public static NetSocket serve(SocketType type, InetSocketAddress address) {
        return Opening.setUp(open(type, InetAddresses.family(address), address), socket -> {
            socket.set(SocketSetting.REUSE_ADDRESS, type == SocketType.STREAM ? 1 : 0);
            socket.serveOn(address);
        });
    }

    /** A socket connected to an address. */
    public static NetSocket connect(SocketType type, InetSocketAddress address, Duration timeout) {
        return Opening.setUp(
                open(type, InetAddresses.family(address), address), socket -> socket.connectTo(address, timeout));
    }

    /** Takes over an inherited or received descriptor, and makes it non-blocking. If this throws, it stays the caller's. */
    public static NetSocket adopt(Fd fd) {
        return new NetSocket(
                fd, adopted(fd, "a TCP or UDP socket", AF_INET(), AF_INET6()), option(fd, SOL_SOCKET(), SO_DOMAIN()));
    }

    /**
     * The addresses of a host and a service, such as {@code "https"} or {@code "443"}, in the order to try them. It
     * blocks inside {@code getaddrinfo}, which an interrupt does not end. An unknown name is {@code ENOENT}.
     */
    public static List<InetSocketAddress> resolve(String host, String service, SocketType type) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment hints = addrinfo.allocate(arena);
            addrinfo.ai_socktype(hints, type.code);
            MemorySegment out = arena.allocate(C_POINTER);
            // glibc would take a port past the last one modulo 65536.
            boolean noPort = service.matches("\\s*[-+]?[0-9]+") && !service.matches("[0-9]{1,5}");
            int status = noPort || (service.matches("[0-9]+") && Integer.parseInt(service) > 0xffff)
                    ? EAI_SERVICE()
                    : GETADDRINFO.status(host, service, hints, out);
            if (status != 0) {
                int errno = status == EAI_SYSTEM()
                        ? Linking.errno(Linking.errnoState())
                        : status == EAI_AGAIN() ? EAGAIN() : status == EAI_MEMORY() ? ENOMEM() : ENOENT();
                throw GETADDRINFO
                        .failure(errno, host, service)
                        .withHint(gai_strerror(status).getString(0));
            }
            List<InetSocketAddress> addresses = new ArrayList<>();
            MemorySegment list = out.get(C_POINTER, 0).reinterpret(arena, LibC::freeaddrinfo);
            for (MemorySegment each = list; each.address() != 0; each = addrinfo.ai_next(each)) {
                addresses.add(InetAddresses.decode(addrinfo.ai_addr(each)));
            }
            return List.copyOf(addresses);
        }
    }

    /**
     * Replaces a batch's datagrams with those that have come, waiting for the first. Returns their count, which is 0 after the
     * timeout. It allocates only when it has to wait.
     */
    public int receive(DatagramBatch batch, Duration timeout) {
        requireDatagrams();
        return batch.receive(fd, requireNonNull(timeout));
    }

    /**
     * Sends a batch's datagrams in order, waiting for room as needed, and leaves the batch as it is. If one is refused, the
     * others are still sent, and the exception names the first that was refused.
     */
    public void send(DatagramBatch batch) {
        requireDatagrams();
        batch.send(fd);
    }

    private void requireDatagrams() {
        if (type != SocketType.DATAGRAM) {
            throw new IllegalStateException(this + " is not a datagram socket");
        }
    }

    @Override
    NetSocket wrap(Fd accepted) {
        return new NetSocket(accepted, type, family);
    }

    @Override
    MemorySegment encode(InetSocketAddress address, Arena arena) {
        return InetAddresses.encode(address, family, arena);
    }

    @Override
    InetSocketAddress decode(MemorySegment address) {
        if (address.byteSize() > 0) {
            return InetAddresses.decode(address);
        }
        InetSocketAddress peer = knownPeer;
        if (peer == null) {
            // Unlike getpeername, this still answers after the connection has ended.
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment name = family == AF_INET() ? sockaddr_in.allocate(arena) : sockaddr_in6.allocate(arena);
                getOption(SOL_SOCKET(), SO_PEERNAME(), name);
                peer = InetAddresses.decode(name);
                knownPeer = peer;
            }
        }
        return peer;
    }
}
