package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

/** A socket option whose value is a number; for a switch, 0 is off and 1 is on. */
public enum SocketSetting {
    /** Bind to an address that is still winding down. */
    REUSE_ADDRESS(SOL_SOCKET(), SO_REUSEADDR()),
    /** Let several sockets share one port. */
    REUSE_PORT(SOL_SOCKET(), SO_REUSEPORT()),
    /** Probe an idle connection. */
    KEEP_ALIVE(SOL_SOCKET(), SO_KEEPALIVE()),
    /** Allow sending to a broadcast address. */
    BROADCAST(SOL_SOCKET(), SO_BROADCAST()),
    /** The receive buffer's size, which the kernel doubles. */
    RECEIVE_BUFFER(SOL_SOCKET(), SO_RCVBUF()),
    /** The send buffer's size, which the kernel doubles. */
    SEND_BUFFER(SOL_SOCKET(), SO_SNDBUF()),
    /** Send small TCP segments at once. */
    NO_DELAY(IPPROTO_TCP(), TCP_NODELAY()),
    /** Hold partial TCP segments back. */
    CORK(IPPROTO_TCP(), TCP_CORK()),
    /** Seconds of silence before the first keep-alive probe. */
    KEEP_IDLE(IPPROTO_TCP(), TCP_KEEPIDLE()),
    /** Seconds between keep-alive probes. */
    KEEP_INTERVAL(IPPROTO_TCP(), TCP_KEEPINTVL()),
    /** How many keep-alive probes may go unanswered. */
    KEEP_COUNT(IPPROTO_TCP(), TCP_KEEPCNT()),
    /** Milliseconds for which sent data may go unacknowledged. */
    USER_TIMEOUT(IPPROTO_TCP(), TCP_USER_TIMEOUT()),
    /** How many hops an IPv4 packet may make. */
    TIME_TO_LIVE(IPPROTO_IP(), IP_TTL()),
    /** Keep an IPv6 socket from taking IPv4 too. */
    V6_ONLY(IPPROTO_IPV6(), IPV6_V6ONLY()),
    /** Has the kernel note when each datagram comes, for {@link DatagramBatch#receivedEpochNanos}; 0 or 1. */
    RECEIVE_TIME(SOL_SOCKET(), SO_TIMESTAMPNS());

    final int level;
    final int code;

    SocketSetting(int level, int code) {
        this.level = level;
        this.code = code;
    }
}
