package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.raw.sockaddr_in;
import dev.spelunk.libc.raw.sockaddr_in6;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;

/** Converts between {@code InetSocketAddress} and {@code struct sockaddr_in} or {@code sockaddr_in6}. */
final class InetAddresses {
    private static final int IPV4_BYTES = 4;

    private InetAddresses() {}

    static int family(InetSocketAddress address) {
        if (address.isUnresolved()) {
            throw new IllegalArgumentException(address.getHostString() + " is not resolved; see NetSocket.resolve");
        }
        return address.getAddress() instanceof Inet4Address ? AF_INET() : AF_INET6();
    }

    /** For a socket of the given family: an IPv6 socket takes an IPv4 address in its mapped form. */
    static MemorySegment encode(InetSocketAddress address, int socketFamily, Arena arena) {
        int family = family(address);
        MemorySegment host = MemorySegment.ofArray(address.getAddress().getAddress());
        if (family == AF_INET() && socketFamily == AF_INET()) {
            MemorySegment v4 = sockaddr_in.allocate(arena);
            sockaddr_in.sin_family(v4, (short) AF_INET());
            sockaddr_in.sin_port(v4, htons((short) address.getPort()));
            sockaddr_in.sin_addr(v4, host);
            return v4;
        }
        MemorySegment v6 = sockaddr_in6.allocate(arena);
        sockaddr_in6.sin6_family(v6, (short) AF_INET6());
        sockaddr_in6.sin6_port(v6, htons((short) address.getPort()));
        MemorySegment bytes = sockaddr_in6.sin6_addr(v6);
        bytes.asSlice(bytes.byteSize() - host.byteSize()).copyFrom(host);
        if (address.getAddress() instanceof Inet6Address scoped) {
            sockaddr_in6.sin6_scope_id(v6, scoped.getScopeId());
        } else {
            bytes.asSlice(bytes.byteSize() - IPV4_BYTES - 2, 2).fill((byte) 0xff);
        }
        return v6;
    }

    static InetSocketAddress decode(MemorySegment address) {
        try {
            if (sockaddr_in.sin_family(address) == AF_INET()) {
                InetAddress host =
                        InetAddress.getByAddress(sockaddr_in.sin_addr(address).toArray(C_CHAR));
                return new InetSocketAddress(host, Short.toUnsignedInt(ntohs(sockaddr_in.sin_port(address))));
            }
            byte[] bytes = sockaddr_in6.sin6_addr(address).toArray(C_CHAR);
            int scope = sockaddr_in6.sin6_scope_id(address);
            InetAddress host =
                    scope == 0 ? InetAddress.getByAddress(bytes) : Inet6Address.getByAddress(null, bytes, scope);
            return new InetSocketAddress(host, Short.toUnsignedInt(ntohs(sockaddr_in6.sin6_port(address))));
        } catch (UnknownHostException wrongLength) {
            throw new AssertionError(wrongLength);
        }
    }
}
