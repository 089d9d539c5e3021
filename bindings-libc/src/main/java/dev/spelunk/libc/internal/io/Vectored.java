package dev.spelunk.libc.internal.io;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.raw.iovec;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Scattering reads and gathering writes. */
public final class Vectored {
    private static final CFunction READV = CFunction.libc("preadv2");
    private static final CFunction WRITEV = CFunction.libc("pwritev2");
    private static final Thread NOBODY = Thread.ofVirtual().unstarted(() -> {});

    private Vectored() {}

    public static long read(Fd fd, List<MemorySegment> segments, long offset) {
        segments.forEach(Transfer::requireWritable);
        try (Arena arena = Arena.ofConfined()) {
            if (canPass(fd, segments)) {
                long count = Transfer.whenReady(
                        READV, fd, POLLIN(), Deadline.NEVER, fd, vector(arena, segments), segments.size(), offset, 0);
                return count == 0 ? -1 : count;
            }
            MemorySegment joined = DirectIo.buffer(arena, size(segments));
            long count = Transfer.read(fd, joined, offset, Deadline.NEVER);
            long done = 0;
            for (MemorySegment segment : segments) {
                long part = Math.clamp(count - done, 0, segment.byteSize());
                MemorySegment.copy(joined, done, segment, 0, part);
                done += part;
            }
            return count;
        }
    }

    public static void write(Fd fd, List<MemorySegment> segments, long offset) {
        try (Arena arena = Arena.ofConfined()) {
            long written = canPass(fd, segments)
                    ? Transfer.whenReady(
                            WRITEV,
                            fd,
                            POLLOUT(),
                            Deadline.NEVER,
                            fd,
                            vector(arena, segments),
                            segments.size(),
                            offset,
                            0)
                    : 0;
            if (written > 0 && written == size(segments)) {
                return;
            }
            MemorySegment joined = DirectIo.buffer(arena, size(segments));
            long at = 0;
            for (MemorySegment segment : segments) {
                MemorySegment.copy(segment, 0, joined, at, segment.byteSize());
                at += segment.byteSize();
            }
            Transfer.write(
                    fd, joined.asSlice(written), offset == Transfer.HERE ? offset : offset + written, Deadline.NEVER);
        }
    }

    // An address inside an iovec does not hold its arena open, so only segments confined to this thread, which nobody
    // can free during the call, go to the kernel as they are. The others are copied, and still make one call.
    private static boolean canPass(Fd fd, List<MemorySegment> segments) {
        return Transfer.pace(fd) == Descriptor.Pace.DIRECT
                && segments.size() <= IOV_MAX()
                && size(segments) > 0
                && segments.stream().allMatch(Vectored::isOursAlone);
    }

    /** Whether a segment is native memory that only this thread can free. */
    static boolean isOursAlone(MemorySegment segment) {
        return segment.isNative()
                && segment.scope().isAlive()
                && segment.isAccessibleBy(Thread.currentThread())
                && !segment.isAccessibleBy(NOBODY);
    }

    private static long size(List<MemorySegment> segments) {
        return segments.stream().mapToLong(MemorySegment::byteSize).sum();
    }

    private static MemorySegment vector(Arena arena, List<MemorySegment> segments) {
        MemorySegment vector = iovec.allocateArray(segments.size(), arena);
        for (int i = 0; i < segments.size(); i++) {
            iovec.iov_base(iovec.asSlice(vector, i), segments.get(i));
            iovec.iov_len(iovec.asSlice(vector, i), segments.get(i).byteSize());
        }
        return vector;
    }
}
