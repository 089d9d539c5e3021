package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.cmsghdr;
import dev.spelunk.libc.raw.iovec;
import dev.spelunk.libc.raw.mmsghdr;
import dev.spelunk.libc.raw.msghdr;
import dev.spelunk.libc.raw.sockaddr_in;
import dev.spelunk.libc.raw.sockaddr_in6;
import dev.spelunk.libc.raw.timespec;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Reused buffers for the datagrams that a {@link NetSocket} receives or sends in one call. Each datagram has an address,
 * which is its sender after receiving and its target for sending, so sending a received batch answers it. One thread at a
 * time uses a batch. The garbage collector frees its memory, as it does a direct buffer's.
 */
public final class DatagramBatch {
    private static final MethodHandle RECEIVE = Linking.withErrno(LibC.class, "recvmmsg");
    private static final MethodHandle SEND = Linking.withErrno(LibC.class, "sendmmsg");
    private static final int LARGEST = 1 << 16;

    /** Room for the time, beside whatever else the socket's options ask for. */
    private static final int CONTROL = 256;

    /** The parts of one datagram's header, sliced once. */
    private static final class Slot {
        final MemorySegment entry;
        final MemorySegment header;
        final MemorySegment vector;
        final MemorySegment name;
        final MemorySegment control;
        final MemorySegment buffer;
        int length;
        int nameLength;
        long controlLength;
        boolean truncated;

        /** What the name holds, if it was set from Java. */
        @Nullable
        InetSocketAddress target;

        Slot(MemorySegment entry, MemorySegment buffer, Arena arena) {
            this.entry = entry;
            this.buffer = buffer;
            header = mmsghdr.msg_hdr(entry);
            vector = iovec.allocate(arena);
            name = sockaddr_in6.allocate(arena);
            control = arena.allocate(CONTROL, SPELUNK_CMSG_ALIGNMENT());
            iovec.iov_base(vector, buffer);
            msghdr.msg_iov(header, vector);
            msghdr.msg_iovlen(header, 1);
            msghdr.msg_name(header, name);
            msghdr.msg_control(header, control);
        }

        void describe(long bytes, int nameBytes, long controlBytes) {
            iovec.iov_len(vector, bytes);
            msghdr.msg_namelen(header, nameBytes);
            msghdr.msg_controllen(header, controlBytes);
        }
    }

    // As constants these would be inlined so deep that the JIT kept the slice which the JDK makes to capture errno.
    private final MethodHandle receive = RECEIVE;
    private final MethodHandle send = SEND;

    private final Slot[] slots;
    private int count;

    private DatagramBatch(int capacity, int bufferSize) {
        Arena arena = Arena.ofAuto();
        MemorySegment entries = mmsghdr.allocateArray(capacity, arena);
        slots = new Slot[capacity];
        Arrays.setAll(
                slots,
                i -> new Slot(entries.asSlice(i * mmsghdr.sizeof()), arena.allocate(bufferSize, Long.BYTES), arena));
    }

    /** An empty batch with room for up to 1,024 datagrams, of up to 65,536 bytes each. */
    public static DatagramBatch allocate(int capacity, int bufferSize) {
        if (capacity < 1 || capacity > IOV_MAX() || bufferSize < 1 || bufferSize > LARGEST) {
            throw new IllegalArgumentException("a batch has 1 to " + IOV_MAX() + " buffers of 1 to " + LARGEST
                    + " bytes, not " + capacity + " of " + bufferSize);
        }
        return new DatagramBatch(capacity, bufferSize);
    }

    /** How many datagrams it can hold. */
    public int capacity() {
        return slots.length;
    }

    /** How many datagrams it holds. */
    public int count() {
        return count;
    }

    /** Empties it. */
    public void clear() {
        count = 0;
    }

    /** A datagram's whole buffer, to read or change. Its first {@link #length} bytes count, until the batch is refilled. */
    public MemorySegment buffer(int index) {
        return slot(index).buffer;
    }

    /** How many bytes of its buffer a datagram takes. */
    public int length(int index) {
        return slot(index).length;
    }

    /** Sets how many bytes of a datagram's buffer will be sent. */
    public void setLength(int index, int length) {
        Slot slot = slot(index);
        slot.length = fitting(length, slot);
    }

    /** Whether a datagram was longer than its buffer, and has lost the rest. */
    public boolean isTruncated(int index) {
        return slot(index).truncated;
    }

    /** A datagram's sender or target, as a new object; empty for one that goes to the connected peer. */
    public Optional<InetSocketAddress> address(int index) {
        Slot slot = slot(index);
        return slot.nameLength == 0 ? Optional.empty() : Optional.of(InetAddresses.decode(slot.name));
    }

    /**
     * When the kernel received a datagram, in nanoseconds since 1970.
     *
     * @throws IllegalStateException unless it came from a socket that has {@link SocketSetting#RECEIVE_TIME} set
     */
    public long receivedEpochNanos(int index) {
        Slot slot = slot(index);
        MemorySegment control = slot.control;
        for (long at = 0; at + SPELUNK_CMSG_HEADER() + timespec.sizeof() <= slot.controlLength; ) {
            if (control.get(C_INT, at + cmsghdr.cmsg_level$offset()) == SOL_SOCKET()
                    && control.get(C_INT, at + cmsghdr.cmsg_type$offset()) == SCM_TIMESTAMPNS()) {
                long time = at + SPELUNK_CMSG_HEADER();
                return TimeUnit.SECONDS.toNanos(control.get(C_LONG, time + timespec.tv_sec$offset()))
                        + control.get(C_LONG, time + timespec.tv_nsec$offset());
            }
            at += Messages.aligned(Math.max(1, control.get(C_LONG, at + cmsghdr.cmsg_len$offset())));
        }
        throw new IllegalStateException(
                "this datagram has no time; set SocketSetting.RECEIVE_TIME before it is received");
    }

    /** Adds a copy of the data, for the peer of a connected socket. */
    public void add(MemorySegment data) {
        fill(data).nameLength = 0;
        count++;
    }

    /** Adds a copy of the data, for an address. */
    public void add(InetSocketAddress target, MemorySegment data) {
        int family = InetAddresses.family(target);
        Slot slot = fill(data);
        // Equal addresses may differ in their scope.
        if (slot.target == null || !isSame(target, slot.target)) {
            try (Arena arena = Arena.ofConfined()) {
                slot.name.copyFrom(InetAddresses.encode(target, family, arena));
            }
            slot.target = target;
        }
        slot.nameLength = (int) (family == AF_INET() ? sockaddr_in.sizeof() : sockaddr_in6.sizeof());
        count++;
    }

    private static boolean isSame(InetSocketAddress one, InetSocketAddress other) {
        return one.equals(other)
                && !(one.getAddress() instanceof Inet6Address first
                        && other.getAddress() instanceof Inet6Address second
                        && first.getScopeId() != second.getScopeId());
    }

    private Slot fill(MemorySegment data) {
        if (count == slots.length) {
            throw new IllegalStateException("the batch is full, with " + count + " datagrams");
        }
        Slot slot = slots[count];
        slot.length = fitting(data.byteSize(), slot);
        slot.buffer.copyFrom(data);
        slot.controlLength = 0;
        slot.truncated = false;
        return slot;
    }

    private static int fitting(long length, Slot slot) {
        if (length < 0 || length > slot.buffer.byteSize()) {
            throw new IllegalArgumentException(length + " bytes do not fit a buffer of " + slot.buffer.byteSize());
        }
        return (int) length;
    }

    private Slot slot(int index) {
        return slots[Objects.checkIndex(index, count)];
    }

    int receive(Fd socket, Duration timeout) {
        count = 0;
        for (Slot slot : slots) {
            slot.describe(slot.buffer.byteSize(), (int) sockaddr_in6.sizeof(), CONTROL);
        }
        int received = attempt(socket, true, 0, slots.length);
        if (received == -EAGAIN()) {
            Deadline deadline = Deadline.after(timeout);
            while (received == -EAGAIN()) {
                if (deadline.hasPassed() || !Waiting.await(socket, POLLIN(), deadline)) {
                    return 0;
                }
                received = attempt(socket, true, 0, slots.length);
                if (received == -EAGAIN()) {
                    Waiting.checkInterrupt(List.of(socket));
                    // An unread error queue keeps a socket ready.
                    LockSupport.parkNanos(Math.min(TimeUnit.MILLISECONDS.toNanos(1), deadline.nanosLeft()));
                }
            }
        }
        CFunction.check(received, "recvmmsg", socket);
        for (int i = 0; i < received; i++) {
            Slot slot = slots[i];
            slot.length = mmsghdr.msg_len(slot.entry);
            slot.nameLength = Math.min(msghdr.msg_namelen(slot.header), (int) sockaddr_in6.sizeof());
            slot.controlLength = msghdr.msg_controllen(slot.header);
            slot.truncated = (msghdr.msg_flags(slot.header) & MSG_TRUNC()) != 0;
            slot.target = null;
        }
        count = received;
        return received;
    }

    void send(Fd socket) {
        Descriptor.of(socket).requireOpen();
        int end = count;
        for (int i = 0; i < end; i++) {
            slots[i].describe(slots[i].length, slots[i].nameLength, 0);
        }
        ErrnoException first = null;
        for (int next = 0; next < end; ) {
            int sent = attempt(socket, false, next, end - next);
            if (sent == -EAGAIN()) {
                Waiting.checkInterrupt(List.of(socket));
                Waiting.await(socket, POLLOUT(), Deadline.NEVER);
            } else if (sent >= 0) {
                next += sent;
            } else {
                if (first == null) {
                    first = new ErrnoException("sendmmsg", socket + ", datagram " + next, -sent);
                }
                next++;
            }
        }
        if (first != null) {
            throw first;
        }
    }

    /** Returns the count or the negative errno. Neither call waits, so no signal interrupts it. */
    private int attempt(Fd socket, boolean receiving, int first, int most) {
        MemorySegment state = Linking.errnoState();
        MemorySegment entries = slots[first].entry;
        Descriptor descriptor = Descriptor.of(socket);
        int number = descriptor.acquire();
        try {
            int result = receiving
                    ? (int) receive.invokeExact(state, number, entries, most, MSG_DONTWAIT(), MemorySegment.NULL)
                    : (int) send.invokeExact(state, number, entries, most, MSG_DONTWAIT() | MSG_NOSIGNAL());
            return result < 0 ? -Linking.errno(state) : result;
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        } finally {
            descriptor.release();
        }
    }
}
