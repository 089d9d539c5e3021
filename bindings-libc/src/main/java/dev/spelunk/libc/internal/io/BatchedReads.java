package dev.spelunk.libc.internal.io;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.threads.Headroom;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads many ranges of a file. A ring does what it can, and {@code pread} does the rest and gives every error. */
public final class BatchedReads {
    private static final int NOT_READ = -1;
    private static final int PAGE = getpagesize();

    private BatchedReads() {}

    public static int[] read(Fd fd, long[] offsets, List<MemorySegment> buffers) {
        check(offsets, buffers);
        int[] counts = new int[offsets.length];
        Arrays.fill(counts, NOT_READ);
        Descriptor file = Descriptor.of(fd);
        Headroom.requireToRelease();
        int number = file.acquire();
        try {
            Ring ring = offsets.length > 1 ? ringFor(file) : null;
            if (ring != null) {
                try {
                    for (int next = 0; next < offsets.length; file.requireOpen()) {
                        next = readSome(ring, number, offsets, buffers, next, counts);
                    }
                } finally {
                    Rings.giveBack(ring);
                }
            }
        } finally {
            file.release();
        }
        finish(fd, offsets, buffers, counts);
        return counts;
    }

    public static boolean usesRing(Fd fd) {
        return fd.withNumber(_ -> {
            Ring ring = ringFor(Descriptor.of(fd));
            if (ring != null) {
                Rings.giveBack(ring);
            }
            return ring != null;
        });
    }

    // A ring would ignore the offset of a pipe or a socket, and could wait on it for ever.
    private static @Nullable Ring ringFor(Descriptor file) {
        if (!file.isStorage) {
            FileType type = file.stat().type();
            file.isStorage = type == FileType.FILE || type == FileType.BLOCK;
        }
        return file.isStorage ? Rings.take(file) : null;
    }

    private static void check(long[] offsets, List<MemorySegment> buffers) {
        if (offsets.length != buffers.size()) {
            throw new IllegalArgumentException(
                    offsets.length + " offsets do not go with " + buffers.size() + " buffers");
        }
        for (int i = 0; i < offsets.length; i++) {
            MemorySegment buffer = buffers.get(i);
            Transfer.requireOffset(offsets[i]);
            Transfer.requireWritable(buffer);
            if (buffer.byteSize() > Integer.MAX_VALUE) {
                throw new IllegalArgumentException("a range must be shorter than 2 GiB, and buffer " + i + " is not");
            }
            if (!buffer.isAccessibleBy(Thread.currentThread())) {
                throw new WrongThreadException("buffer " + i + " belongs to another thread");
            }
            if (!buffer.scope().isAlive()) {
                throw new IllegalStateException("the arena of buffer " + i + " is closed");
            }
        }
    }

    /** Reads as many ranges as the ring holds, and returns the index of the next one. */
    private static int readSome(
            Ring ring, int file, long[] offsets, List<MemorySegment> buffers, int first, int[] counts) {
        int prepared = 0;
        int end = first;
        for (long used = 0; end < offsets.length && prepared < Ring.ENTRIES; end++) {
            MemorySegment buffer = buffers.get(end);
            long address = buffer.address();
            if (!Vectored.isOursAlone(buffer)) {
                long at = place(used, buffer);
                if (at + buffer.byteSize() > Ring.STAGING) {
                    if (used > 0) {
                        break;
                    }
                    continue;
                }
                address = ring.staging.address() + at;
                used = at + buffer.byteSize();
            }
            ring.prepare(prepared++, file, offsets[end], address, (int) buffer.byteSize(), end);
        }
        ring.run(prepared, counts);
        long used = 0;
        for (int i = first; i < end; i++) {
            MemorySegment buffer = buffers.get(i);
            long at = place(used, buffer);
            if (!Vectored.isOursAlone(buffer) && at + buffer.byteSize() <= Ring.STAGING) {
                MemorySegment.copy(ring.staging, at, buffer, 0, Math.max(0, counts[i]));
                used = at + buffer.byteSize();
            }
        }
        return end;
    }

    /** A staged read is aligned as its buffer is, so that direct I/O takes or refuses it as it would by {@code pread}. */
    private static long place(long used, MemorySegment buffer) {
        return used + (((buffer.isNative() ? buffer.address() : 0) - used) & (PAGE - 1));
    }

    private static void finish(Fd fd, long[] offsets, List<MemorySegment> buffers, int[] counts) {
        ErrnoException first = null;
        for (int i = 0; i < offsets.length; i++) {
            MemorySegment buffer = buffers.get(i);
            if (counts[i] != 0 && counts[i] < buffer.byteSize()) {
                int done = Math.max(0, counts[i]);
                try {
                    counts[i] = done + (int) Transfer.fill(fd, buffer.asSlice(done), offsets[i] + done);
                } catch (ErrnoException failure) {
                    if (first == null) {
                        String range = fd + ", range " + i + " at " + offsets[i];
                        first = DirectIo.explain(new ErrnoException(failure.call(), range, failure.errno()), fd);
                    }
                }
            }
        }
        if (first != null) {
            throw first;
        }
    }
}
