package dev.spelunk.libc.internal.netlink;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.nlmsghdr;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One dump of a table of the calling thread's network namespace. The kernel answers at once, so nothing waits. */
public final class Netlink {
    private static final CFunction SOCKET = CFunction.libc("socket");
    private static final CFunction SEND = CFunction.libc("send");
    private static final CFunction RECEIVE = CFunction.libc("recv");
    private static final int BUFFER_SIZE = 64 * 1024;

    /** A table that keeps changing is taken as the last attempt found it. */
    private static final int ATTEMPTS = 5;

    private Netlink() {}

    /**
     * The bodies of the messages that answer a request, on the heap.
     *
     * @param fill sets the request's body, which has {@code size} bytes of zeros
     */
    public static List<MemorySegment> dump(int protocol, int type, long size, Consumer<MemorySegment> fill) {
        try (Arena arena = Arena.ofConfined();
                Fd socket = SOCKET.open("the netlink socket", AF_NETLINK(), SOCK_RAW() | SOCK_CLOEXEC(), protocol)) {
            MemorySegment request = arena.allocate(nlmsghdr.sizeof() + size, Long.BYTES);
            nlmsghdr.nlmsg_len(request, (int) request.byteSize());
            nlmsghdr.nlmsg_type(request, (short) type);
            nlmsghdr.nlmsg_flags(request, (short) (NLM_F_REQUEST() | NLM_F_DUMP()));
            fill.accept(request.asSlice(nlmsghdr.sizeof()));
            MemorySegment buffer = arena.allocate(BUFFER_SIZE, Long.BYTES);
            for (int attempt = 1; ; attempt++) {
                List<MemorySegment> bodies = new ArrayList<>();
                SEND.call(socket, request, request.byteSize(), 0);
                if (receive(socket, buffer, bodies) || attempt == ATTEMPTS) {
                    return bodies;
                }
            }
        }
    }

    /** Returns false if the table has changed meanwhile. */
    private static boolean receive(Fd socket, MemorySegment buffer, List<MemorySegment> bodies) {
        boolean consistent = true;
        while (true) {
            long count = RECEIVE.call(socket, buffer, buffer.byteSize(), MSG_TRUNC());
            if (count > buffer.byteSize()) {
                throw new ErrnoException("recv", socket.toString(), EMSGSIZE());
            }
            for (long at = 0; at < count; ) {
                MemorySegment header = buffer.asSlice(at);
                int length = nlmsghdr.nlmsg_len(header);
                MemorySegment body = header.asSlice(nlmsghdr.sizeof(), length - nlmsghdr.sizeof());
                consistent &= (nlmsghdr.nlmsg_flags(header) & NLM_F_DUMP_INTR()) == 0;
                if (nlmsghdr.nlmsg_type(header) == NLMSG_DONE() || nlmsghdr.nlmsg_type(header) == NLMSG_ERROR()) {
                    CFunction.check(body.get(C_INT, 0), "recv", socket);
                    return consistent;
                }
                bodies.add(copy(body, body.byteSize()));
                at += Attributes.aligned(length);
            }
        }
    }

    /** An aligned copy of a given size, since the kernel's struct may be shorter or longer than that of our headers. */
    public static MemorySegment copy(MemorySegment bytes, long size) {
        MemorySegment copy = MemorySegment.ofArray(new long[(int) Math.ceilDiv(size, Long.BYTES)])
                .asSlice(0, size);
        return copy.copyFrom(bytes.asSlice(0, Math.min(size, bytes.byteSize())));
    }
}
