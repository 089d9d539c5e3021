package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.raw.cmsghdr;
import dev.spelunk.libc.raw.iovec;
import dev.spelunk.libc.raw.msghdr;
import dev.spelunk.libc.raw.sockaddr_storage;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** {@code sendmsg} and {@code recvmsg}, with the descriptors that ride along. */
final class Messages {
    /** The kernel's SCM_MAX_FD, which no header exports. */
    private static final int MAX_DESCRIPTORS = 253;

    private static final CFunction SENDMSG = CFunction.libc("sendmsg");
    private static final CFunction RECVMSG = CFunction.libc("recvmsg");
    private static final CFunction RECV = CFunction.libc("recv");
    private static final long STREAM_CHUNK = 64 * 1024;
    private static final long OTHER_CONTROL = 1024;

    private Messages() {}

    /** Sends all of the data, and the descriptors with its first byte. */
    static void send(Fd socket, byte[] data, MemorySegment to, List<Fd> descriptors) {
        send(socket, data, to, descriptors, Deadline.NEVER);
    }

    static void send(Fd socket, byte[] data, MemorySegment to, List<Fd> descriptors, Deadline deadline) {
        if (descriptors.size() > MAX_DESCRIPTORS) {
            throw new IllegalArgumentException("a message carries at most " + MAX_DESCRIPTORS + " descriptors");
        }
        List<Descriptor> held = new ArrayList<>();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment bytes = arena.allocateFrom(C_CHAR, data);
            long length = SPELUNK_CMSG_HEADER() + descriptors.size() * C_INT.byteSize();
            MemorySegment control = arena.allocate(aligned(length), SPELUNK_CMSG_ALIGNMENT());
            cmsghdr.cmsg_len(control, length);
            cmsghdr.cmsg_level(control, SOL_SOCKET());
            cmsghdr.cmsg_type(control, SCM_RIGHTS());
            for (Fd fd : descriptors) {
                control.asSlice(SPELUNK_CMSG_HEADER())
                        .setAtIndex(C_INT, held.size(), Descriptor.of(fd).acquire());
                held.add(Descriptor.of(fd));
            }
            MemorySegment header = header(arena, bytes, to, descriptors.isEmpty() ? MemorySegment.NULL : control);
            long sent = Transfer.whenReady(
                    SENDMSG, socket, POLLOUT(), deadline, socket, header, MSG_DONTWAIT() | MSG_NOSIGNAL());
            if (sent < data.length) {
                Transfer.write(socket, bytes.asSlice(sent), Transfer.HERE, deadline);
            }
        } finally {
            held.forEach(Descriptor::release);
        }
    }

    /** What has come, or null if nothing has. A message is never cut. An empty sender is passed on as it is. */
    static <A> @Nullable Packet<A> poll(Fd socket, SocketType type, Function<MemorySegment, A> address) {
        long size = type == SocketType.STREAM
                ? STREAM_CHUNK
                : RECV.attempt(socket, MemorySegment.NULL, 0L, MSG_PEEK() | MSG_TRUNC() | MSG_DONTWAIT());
        if (size == -EAGAIN()) {
            return null;
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment bytes = arena.allocate(CFunction.check((int) size, "recv", socket));
            MemorySegment from = sockaddr_storage.allocate(arena);
            MemorySegment control =
                    arena.allocate(OTHER_CONTROL + MAX_DESCRIPTORS * C_INT.byteSize(), SPELUNK_CMSG_ALIGNMENT());
            MemorySegment header = header(arena, bytes, from, control);
            long count = RECVMSG.attempt(socket, header, MSG_DONTWAIT() | MSG_CMSG_CLOEXEC());
            if (count == -EAGAIN()) {
                return null;
            }
            CFunction.check((int) count, "recvmsg", socket);
            List<Fd> descriptors = descriptors(control.asSlice(0, msghdr.msg_controllen(header)));
            if ((msghdr.msg_flags(header) & (MSG_CTRUNC() | MSG_TRUNC())) != 0) {
                descriptors.forEach(Fd::close);
                throw (msghdr.msg_flags(header) & MSG_CTRUNC()) != 0
                        ? RECVMSG.failure(EMFILE(), socket).withHint("the descriptors in a message were dropped")
                        : RECVMSG.failure(EMSGSIZE(), socket).withHint("another reader shares this socket");
            }
            Bytes data = Bytes.of(bytes.asSlice(0, count).toArray(C_CHAR));
            return new Packet<>(data, address.apply(from.asSlice(0, msghdr.msg_namelen(header))), descriptors);
        }
    }

    private static List<Fd> descriptors(MemorySegment control) {
        List<Fd> descriptors = new ArrayList<>();
        for (long at = 0;
                at + SPELUNK_CMSG_HEADER() <= control.byteSize();
                at += aligned(cmsghdr.cmsg_len(control.asSlice(at)))) {
            MemorySegment part = control.asSlice(at);
            if (cmsghdr.cmsg_level(part) == SOL_SOCKET() && cmsghdr.cmsg_type(part) == SCM_RIGHTS()) {
                for (int number : part.asSlice(SPELUNK_CMSG_HEADER(), cmsghdr.cmsg_len(part) - SPELUNK_CMSG_HEADER())
                        .toArray(C_INT)) {
                    descriptors.add(Descriptor.own(number, "received descriptor " + number));
                }
            }
        }
        return List.copyOf(descriptors);
    }

    private static MemorySegment header(Arena arena, MemorySegment data, MemorySegment name, MemorySegment control) {
        MemorySegment vector = iovec.allocate(arena);
        iovec.iov_base(vector, data);
        iovec.iov_len(vector, data.byteSize());
        MemorySegment header = msghdr.allocate(arena);
        msghdr.msg_name(header, name);
        msghdr.msg_namelen(header, (int) name.byteSize());
        msghdr.msg_iov(header, vector);
        msghdr.msg_iovlen(header, 1);
        msghdr.msg_control(header, control);
        msghdr.msg_controllen(header, control.byteSize());
        return header;
    }

    static long aligned(long length) {
        return Math.ceilDiv(length, SPELUNK_CMSG_ALIGNMENT()) * SPELUNK_CMSG_ALIGNMENT();
    }
}
