package dev.spelunk.libc.net;

import dev.spelunk.libc.raw.LibC;

/** How a socket carries data. */
public enum SocketType {
    /** A connection that carries a stream of bytes; TCP on the network. */
    STREAM(LibC.SOCK_STREAM()),
    /** Single messages, without a connection; UDP on the network. */
    DATAGRAM(LibC.SOCK_DGRAM()),
    /** A connection that carries messages. */
    SEQPACKET(LibC.SOCK_SEQPACKET());

    final int code;

    SocketType(int code) {
        this.code = code;
    }
}
