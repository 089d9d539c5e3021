package dev.spelunk.libc.internal.io;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.threads.Headroom;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;

/** The calls on a file's cached pages. A length of 0 reaches to the end of the file. */
public final class PageCache {
    private static final CFunction ADVISE = CFunction.libc("posix_fadvise");
    private static final CFunction READ_AHEAD = CFunction.libc("readahead");
    private static final CFunction SYNC_RANGE = CFunction.libc("sync_file_range");
    private static final CFunction MMAP = CFunction.libc("mmap");

    /** The last argument, which the kernel ignores, keeps the arena of the pages open during the call. */
    private static final CFunction MINCORE =
            CFunction.systemCall("mincore", SYS_mincore(), C_LONG, C_LONG, C_POINTER, C_POINTER);

    private static final long PAGE = getpagesize();

    /** The kernel cuts a request down to the disk's read-ahead window, which is usually this or more. */
    private static final long WINDOW = 128 << 10;

    private static final long STRETCH = 1 << 30;

    private PageCache() {}

    public static void advise(Fd fd, long offset, long length, int advice) {
        requireRange(offset, length);
        CFunction.check(-ADVISE.status(fd, offset, length, advice), "posix_fadvise", fd);
    }

    public static void readAhead(Fd fd, long offset, long length) {
        long end = end(fd, offset, length);
        long at = offset;
        do {
            READ_AHEAD.call(fd, at, Math.clamp(end - at, 1, WINDOW));
            at += WINDOW;
        } while (at > 0 && at < end);
    }

    public static void writeBack(Fd fd, long offset, long length, int flags) {
        requireRange(offset, length);
        SYNC_RANGE.call(fd, offset, length, flags);
    }

    public static BitSet cached(Fd fd, long offset, long length) {
        long end = end(fd, offset, length);
        long start = offset - offset % PAGE;
        requireCountable(end - start);
        // To a stranger the kernel says that every page is cached, even one far beyond the end.
        if (!mapped(fd, (fd.stat().size() / STRETCH + 2) * STRETCH, PAGE).isEmpty()) {
            throw MINCORE.failure(EPERM(), fd)
                    .withHint("the kernel tells only the file's owner and those who may write it");
        }
        BitSet pages = new BitSet();
        for (long at = start; offset < end && at < end; at += STRETCH) {
            int first = (int) ((at - start) / PAGE);
            mapped(fd, at, Math.min(STRETCH, end - at)).stream().forEach(page -> pages.set(first + page));
        }
        return pages;
    }

    private static BitSet mapped(Fd fd, long offset, long size) {
        Headroom.requireToRelease();
        MemorySegment address = MMAP.pointer(MemorySegment.NULL, size, PROT_NONE(), MAP_SHARED(), fd, offset);
        try {
            return resident(address.reinterpret(size));
        } finally {
            munmap(address, size);
        }
    }

    /** A bit for each page that native memory touches, set if the page is in RAM. */
    public static BitSet resident(MemorySegment memory) {
        long lead = memory.address() % PAGE;
        long size = memory.byteSize() == 0 ? 0 : lead + memory.byteSize();
        requireCountable(Math.max(size, memory.byteSize()));
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment flags = arena.allocate(Math.ceilDiv(size, PAGE));
            MINCORE.call(memory.address() - lead, size, flags, memory);
            BitSet pages = new BitSet();
            for (int i = 0; i < flags.byteSize(); i++) {
                if ((flags.get(C_CHAR, i) & 1) != 0) {
                    pages.set(i);
                }
            }
            return pages;
        }
    }

    private static void requireCountable(long size) {
        if (size / PAGE >= Integer.MAX_VALUE) {
            throw new IllegalArgumentException(size + " bytes have too many pages for one answer; ask for a part");
        }
    }

    private static long end(Fd fd, long offset, long length) {
        requireRange(offset, length);
        Stat file = fd.stat();
        if (file.type() == FileType.BLOCK && length == 0) {
            throw new IllegalArgumentException("a range of the block device " + fd + " needs a length");
        }
        long size = file.type() == FileType.BLOCK ? Long.MAX_VALUE : file.size();
        return length == 0 || length > size - offset ? size : offset + length;
    }

    private static void requireRange(long offset, long length) {
        Transfer.requireOffset(offset);
        if (length < 0) {
            throw new IllegalArgumentException("the length is negative: " + length);
        }
    }
}
