package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.netlink.Attributes;
import dev.spelunk.libc.internal.netlink.Netlink;
import dev.spelunk.libc.raw.inet_diag_msg;
import dev.spelunk.libc.raw.inet_diag_req_v2;
import dev.spelunk.libc.raw.unix_diag_msg;
import dev.spelunk.libc.raw.unix_diag_req;
import dev.spelunk.libc.raw.unix_diag_rqlen;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** What waits in a socket, as ss counts it. {@code /proc} lacks that for Unix sockets, and the backlog of TCP listeners. */
record SocketQueues(long receive, long send) {
    private static final int EVERY_STATE = -1;

    /** Those of the calling thread's Unix sockets, by inode. */
    static Map<Long, SocketQueues> ofUnixSockets() {
        Map<Long, SocketQueues> all = new HashMap<>();
        for (MemorySegment body : diagnose(unix_diag_req.sizeof(), request -> {
            unix_diag_req.sdiag_family(request, (byte) AF_UNIX());
            unix_diag_req.udiag_states(request, EVERY_STATE);
            unix_diag_req.udiag_show(request, UDIAG_SHOW_RQLEN());
        })) {
            new Attributes(body, unix_diag_msg.sizeof())
                    .bytes(UNIX_DIAG_RQLEN())
                    .map(lengths -> of(unix_diag_rqlen.udiag_rqueue(lengths), unix_diag_rqlen.udiag_wqueue(lengths)))
                    .ifPresent(queues -> all.put(Integer.toUnsignedLong(unix_diag_msg.udiag_ino(body)), queues));
        }
        return all;
    }

    /** Those of its listening TCP sockets. */
    static Map<Long, SocketQueues> ofListeners() {
        Map<Long, SocketQueues> all = new HashMap<>();
        for (int family : List.of(AF_INET(), AF_INET6())) {
            for (MemorySegment body : diagnose(inet_diag_req_v2.sizeof(), request -> {
                inet_diag_req_v2.sdiag_family(request, (byte) family);
                inet_diag_req_v2.sdiag_protocol(request, (byte) IPPROTO_TCP());
                inet_diag_req_v2.idiag_states(request, 1 << TCP_LISTEN());
            })) {
                all.put(
                        Integer.toUnsignedLong(inet_diag_msg.idiag_inode(body)),
                        of(inet_diag_msg.idiag_rqueue(body), inet_diag_msg.idiag_wqueue(body)));
            }
        }
        return all;
    }

    private static SocketQueues of(int receive, int send) {
        return new SocketQueues(Integer.toUnsignedLong(receive), Integer.toUnsignedLong(send));
    }

    /** Nothing if the kernel was built without it, or if a service's {@code RestrictAddressFamilies} forbids netlink. */
    private static List<MemorySegment> diagnose(long size, Consumer<MemorySegment> fill) {
        try {
            return Netlink.dump(NETLINK_SOCK_DIAG(), SOCK_DIAG_BY_FAMILY(), size, fill);
        } catch (ErrnoException failure) {
            if (List.of(ENOENT(), EPROTONOSUPPORT(), EAFNOSUPPORT(), EPERM(), EACCES())
                    .contains(failure.errno())) {
                return List.of();
            }
            throw failure;
        }
    }
}
