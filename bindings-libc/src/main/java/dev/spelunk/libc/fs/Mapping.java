package dev.spelunk.libc.fs;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.threads.Reclaim;
import dev.spelunk.libc.system.Machine;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;

/**
 * Owned memory from {@code mmap}. Any threads may use it. After {@link #close()} its segment throws instead of touching
 * memory, and a forgotten mapping is reclaimed once its segments are gone too. Touching a file's pages may wait for the
 * disk.
 */
public final class Mapping implements AutoCloseable {
    private static final CFunction MMAP = CFunction.libc("mmap");
    private static final CFunction MSYNC = CFunction.libc("msync");
    private static final CFunction MADVISE = CFunction.libc("madvise");

    /** What may be done with a file's pages. */
    public enum Access {
        /** Read only. */
        READ,
        /** Read and write; writes go to the file. */
        WRITE,
        /** Read and write; writes stay in this mapping. */
        COPY
    }

    /** What to expect of the accesses to come. */
    public enum Advice {
        /** Nothing special. */
        NORMAL(MADV_NORMAL()),
        /** In no order: do not read ahead. */
        RANDOM(MADV_RANDOM()),
        /** In order: read far ahead. */
        SEQUENTIAL(MADV_SEQUENTIAL()),
        /** Soon: start reading now. */
        WILL_NEED(MADV_WILLNEED()),
        /** Not soon: drop the pages. Private writes are lost, and anonymous memory reads as zeros. */
        DONT_NEED(MADV_DONTNEED()),
        /** Use huge pages where possible. */
        HUGE_PAGES(MADV_HUGEPAGE()),
        /** Leave it out of core dumps. */
        DONT_DUMP(MADV_DONTDUMP());

        private final int code;

        Advice(int code) {
            this.code = code;
        }
    }

    private final Arena arena = Arena.ofShared();
    private final MemorySegment pages;
    private final MemorySegment segment;
    private final Cleaner.Cleanable unmap;

    private Mapping(MemorySegment address, long lead, long size, boolean writable) {
        long length = lead + size;
        unmap = Reclaim.whenForgotten(arena.scope(), () -> munmap(address, length));
        pages = address.reinterpret(length, arena, null);
        segment = writable ? pages.asSlice(lead) : pages.asSlice(lead).asReadOnly();
    }

    /** Zeroed memory that belongs to no file. */
    public static Mapping anonymous(long size) {
        requirePositive(size);
        return new Mapping(
                MMAP.pointer(
                        MemorySegment.NULL, size, PROT_READ() | PROT_WRITE(), MAP_PRIVATE() | MAP_ANONYMOUS(), -1, 0L),
                0,
                size,
                true);
    }

    /** All of a file, which must not be empty. The descriptor may be closed afterwards. */
    public static Mapping of(Fd file, Access access) {
        return of(file, access, 0, file.stat().size());
    }

    /** A range of a file, from any offset. The descriptor may be closed afterwards. */
    public static Mapping of(Fd file, Access access, long offset, long size) {
        requirePositive(size);
        Stat stat = file.stat();
        if (offset < 0 || offset + size < 0 || (stat.type() == FileType.FILE && offset + size > stat.size())) {
            throw new IllegalArgumentException(
                    size + " bytes at " + offset + " are not within the " + stat.size() + " of " + file);
        }
        long lead = offset % Machine.pageSize();
        boolean writable = requireNonNull(access) != Access.READ;
        int protection = PROT_READ() | (writable ? PROT_WRITE() : 0);
        int sharing = access == Access.COPY ? MAP_PRIVATE() : MAP_SHARED();
        return new Mapping(
                MMAP.pointer(MemorySegment.NULL, lead + size, protection, sharing, file, offset - lead),
                lead,
                size,
                writable);
    }

    private static void requirePositive(long size) {
        if (size <= 0) {
            throw new IllegalArgumentException("cannot map " + size + " bytes");
        }
    }

    /** The memory. If another process cuts the file short, touching what is gone throws {@code InternalError}. */
    public MemorySegment segment() {
        return requireOpen(segment);
    }

    /** Tells the kernel what to expect. */
    public void advise(Advice advice) {
        MADVISE.call(requireOpen(pages), pages.byteSize(), advice.code);
    }

    /** Blocks until what was written is on the disk. */
    public void sync() {
        MSYNC.call(requireOpen(pages), pages.byteSize(), MS_SYNC());
    }

    private MemorySegment requireOpen(MemorySegment memory) {
        if (!arena.scope().isAlive()) {
            throw new IllegalStateException("the mapping is closed");
        }
        return memory;
    }

    /**
     * Unmaps it.
     *
     * @throws IllegalStateException if a native call on another thread is using the segment; it then stays mapped
     */
    @Override
    public synchronized void close() {
        if (arena.scope().isAlive()) {
            arena.close();
            unmap.clean();
        }
    }
}
