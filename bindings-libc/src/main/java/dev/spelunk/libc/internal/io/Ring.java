package dev.spelunk.libc.internal.io;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.internal.threads.Headroom;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.io_cqring_offsets;
import dev.spelunk.libc.raw.io_sqring_offsets;
import dev.spelunk.libc.raw.io_uring_params;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** One io_uring that only reads, for one thread at a time. Nothing is in flight except within {@link #run}. */
final class Ring implements AutoCloseable {
    static final int ENTRIES = 128;

    /** The size of {@link #staging}. Only the pages that are used take memory. */
    static final int STAGING = 1 << 20;

    private static final CFunction SET_UP =
            CFunction.systemCall("io_uring_setup", SYS_io_uring_setup(), C_LONG, C_POINTER);
    private static final CFunction MMAP = CFunction.libc("mmap");
    private static final MethodHandle ENTER =
            Linking.withErrno(LibC.class, "syscall", C_LONG, C_LONG, C_LONG, C_LONG, C_LONG, C_LONG);
    private static final long PAUSE = TimeUnit.MICROSECONDS.toNanos(100);

    private final Descriptor fd;
    private final List<MemorySegment> mapped = new ArrayList<>(3);
    private final MemorySegment queues;
    private final MemorySegment submissions;
    private final long submittedAt;
    private final long queuedAt;
    private final long reapedAt;
    private final long completedAt;
    private final long completionsAt;
    private final int completionMask;
    private int queued;

    /** Memory that lives as long as the ring, for a read whose own buffer could be freed meanwhile. */
    final MemorySegment staging;

    /** Throws where io_uring is missing, forbidden or too old. */
    Ring() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment parameters = io_uring_params.allocate(arena);
            fd = SET_UP.open("the io_uring", (long) ENTRIES, parameters);
            try {
                // The release that brought this feature brought plain reads, and had one mapping for both queues.
                if ((io_uring_params.features(parameters) & IORING_FEAT_RW_CUR_POS()) == 0) {
                    throw SET_UP.failure(ENOSYS()).withHint("it takes Linux 5.6");
                }
                MemorySegment in = io_uring_params.sq_off(parameters);
                MemorySegment out = io_uring_params.cq_off(parameters);
                submittedAt = io_sqring_offsets.head(in);
                queuedAt = io_sqring_offsets.tail(in);
                reapedAt = io_cqring_offsets.head(out);
                completedAt = io_cqring_offsets.tail(out);
                completionsAt = io_cqring_offsets.cqes(out);
                completionMask = io_uring_params.cq_entries(parameters) - 1;
                long order = io_sqring_offsets.array(in);
                long size = Math.max(
                        order + ENTRIES * C_INT.byteSize(), completionsAt + (completionMask + 1L) * SPELUNK_CQE_SIZE());
                queues = map(size, MAP_SHARED(), fd.number(), IORING_OFF_SQ_RING());
                submissions = map((long) ENTRIES * SPELUNK_SQE_SIZE(), MAP_SHARED(), fd.number(), IORING_OFF_SQES());
                staging = map(STAGING, MAP_PRIVATE() | MAP_ANONYMOUS(), -1, 0);
                for (int i = 0; i < ENTRIES; i++) {
                    queues.set(C_INT, order + i * C_INT.byteSize(), i);
                }
                // A policy may allow the set-up and forbid the use. This also links the call while nothing is at stake.
                CFunction.check((int) enter(Linking.errnoState(), 0, 0), "io_uring_enter", fd);
            } catch (RuntimeException | Error failure) {
                close();
                throw failure;
            }
        }
    }

    private MemorySegment map(long size, int flags, int number, long offset) {
        mapped.add(MMAP.pointer(MemorySegment.NULL, size, PROT_READ() | PROT_WRITE(), flags, number, offset)
                .reinterpret(size));
        return mapped.getLast();
    }

    /** Describes the read at a place, from 0, of the next run. Its result will go to the index {@code key}. */
    void prepare(int place, int file, long offset, long address, int length, int key) {
        long at = (long) ((queued + place) & (ENTRIES - 1)) * SPELUNK_SQE_SIZE();
        submissions.set(C_CHAR, at + SPELUNK_SQE_OPCODE(), (byte) IORING_OP_READ());
        submissions.set(C_INT, at + SPELUNK_SQE_FD(), file);
        submissions.set(C_LONG, at + SPELUNK_SQE_OFF(), offset);
        submissions.set(C_LONG, at + SPELUNK_SQE_ADDR(), address);
        submissions.set(C_INT, at + SPELUNK_SQE_LEN(), length);
        submissions.set(C_LONG, at + SPELUNK_SQE_USER_DATA(), key);
    }

    /**
     * Does the prepared reads, and stores each one's count or negative errno. One that the kernel would not take leaves
     * its result as it is. This neither returns nor throws while the kernel may still write.
     */
    void run(int count, int[] results) {
        MemorySegment state = Linking.errnoState();
        Headroom.requireToRelease();
        int first = queued;
        int reaped = queues.get(C_INT, reapedAt);
        queued += count;
        VarHandle.releaseFence();
        queues.set(C_INT, queuedAt, queued);
        try {
            complete(state, first, reaped);
        } finally {
            // After an Error, such as a lack of heap in the JDK's method handles.
            withdraw();
            while (acquire(completedAt) - reaped < queued - first) {
                LockSupport.parkNanos(PAUSE);
            }
            queues.set(C_INT, reapedAt, reaped + queued - first);
        }
        for (int i = 0; i < queued - first; i++) {
            long at = completionsAt + (long) ((reaped + i) & completionMask) * SPELUNK_CQE_SIZE();
            results[(int) queues.get(C_LONG, at + SPELUNK_CQE_USER_DATA())] = queues.get(C_INT, at + SPELUNK_CQE_RES());
        }
    }

    private void complete(MemorySegment state, int first, int reaped) {
        while (acquire(completedAt) - reaped < queued - first) {
            int waiting = queued - acquire(submittedAt);
            long result = enter(state, waiting, queued - first);
            if (result < 0 ? result != -EINTR() : result == 0 && waiting > 0) {
                return;
            }
        }
    }

    /** Takes back what the kernel has not taken. */
    private void withdraw() {
        queued = acquire(submittedAt);
        queues.set(C_INT, queuedAt, queued);
    }

    private int acquire(long at) {
        int value = queues.get(C_INT, at);
        VarHandle.acquireFence();
        return value;
    }

    private long enter(MemorySegment state, long submit, long await) {
        try {
            long result = (long) ENTER.invokeExact(
                    state,
                    (long) SYS_io_uring_enter(),
                    (long) fd.number(),
                    submit,
                    await,
                    (long) IORING_ENTER_GETEVENTS(),
                    0L,
                    0L);
            return result < 0 ? -Linking.errno(state) : result;
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }

    @Override
    public void close() {
        while (!mapped.isEmpty()) {
            MemorySegment memory = mapped.removeLast();
            munmap(memory, memory.byteSize());
        }
        fd.close();
    }
}
