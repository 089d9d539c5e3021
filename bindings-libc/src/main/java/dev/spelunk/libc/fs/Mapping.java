package dev.spelunk.libc.fs;

import static dev.spelunk.libc.raw.LibC.*;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.threads.Reclaim;
import dev.spelunk.libc.system.Machine;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Owned memory from {@code mmap}. Any threads may use it. After {@link #close()} its segment throws instead of touching
 * memory, and a forgotten mapping is reclaimed once its segments are gone too. Touching a file's pages may wait for the
 * disk.
 */
public final class Mapping implements AutoCloseable {
    private static final CFunction MMAP = CFunction.libc("mmap");
    private static final Pattern HUGE_PAGE = Pattern.compile("Hugepagesize: *([0-9]+) kB");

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
        DONT_DUMP(MADV_DONTDUMP()),
        /** Use no huge pages. */
        NO_HUGE_PAGES(MADV_NOHUGEPAGE());

        final int code;

        Advice(int code) {
            this.code = code;
        }
    }

    private final Arena arena = Arena.ofShared();
    private final MemorySegment pages;
    private final MemorySegment segment;
    private final Cleaner.Cleanable unmap;

    private Mapping(MemorySegment address, long lead, long size, boolean writable) {
        this(address, lead, size, writable, Machine.pageSize());
    }

    private Mapping(MemorySegment address, long lead, long size, boolean writable, long page) {
        long length = Math.ceilDiv(lead + size, page) * page;
        unmap = Reclaim.whenForgotten(arena.scope(), () -> munmap(address, length));
        pages = address.reinterpret(length, arena, null);
        segment =
                writable ? pages.asSlice(lead, size) : pages.asSlice(lead, size).asReadOnly();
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

    /**
     * Zeroed memory from the machine's reserved huge pages, or {@code ENOMEM} if too few are free. {@link Advice#HUGE_PAGES}
     * needs no reserve, and promises nothing.
     */
    public static Mapping hugePages(long size) {
        requirePositive(size);
        Matcher page;
        try (Fd memory = Fd.open(Path.of("/proc/meminfo"))) {
            page = HUGE_PAGE.matcher(new String(memory.readAllBytes(), UTF_8));
        }
        if (!page.find()) {
            throw MMAP.failure(ENOSYS()).withHint("this kernel was built without huge pages");
        }
        int flags = MAP_PRIVATE() | MAP_ANONYMOUS() | MAP_HUGETLB();
        try {
            MemorySegment address = MMAP.pointer(MemorySegment.NULL, size, PROT_READ() | PROT_WRITE(), flags, -1, 0L);
            return new Mapping(address, 0, size, true, Long.parseLong(page.group(1)) << 10);
        } catch (ErrnoException failure) {
            throw failure.errno() == ENOMEM() ? failure.withHint("raise the sysctl vm.nr_hugepages") : failure;
        }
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

    /** Tells the kernel what to expect. {@link Pages} does so for a slice, and locks it. */
    public void advise(Advice advice) {
        Pages.advise(requireOpen(pages), advice);
    }

    /** Blocks until what was written is on the disk. */
    public void sync() {
        Pages.sync(requireOpen(pages));
    }

    /** Blocks until what was written to a range of the segment is on the disk. */
    public void sync(long offset, long size) {
        Pages.sync(segment().asSlice(offset, size));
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
