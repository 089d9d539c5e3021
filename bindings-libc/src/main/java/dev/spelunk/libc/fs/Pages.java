package dev.spelunk.libc.fs;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.io.PageCache;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.libc.system.Machine;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;

/**
 * Advice, locking and flushing for any native segment: a {@link Mapping}'s, an arena's, one from {@code FileChannel.map}, or
 * a slice of these. The kernel works in pages, so a call reaches every page that the segment touches. Its arena cannot be
 * closed during a call. Locking and flushing block in the kernel.
 */
public final class Pages {
    private static final CFunction ADVISE = onPages("madvise", SYS_madvise());
    private static final CFunction SYNC = onPages("msync", SYS_msync());
    private static final CFunction LOCK = onPages("mlock", SYS_mlock());
    private static final CFunction UNLOCK = onPages("munlock", SYS_munlock());
    private static final CFunction LOCK_ALL = CFunction.libc("mlockall");
    private static final CFunction UNLOCK_ALL = CFunction.libc("munlockall");
    private static final CFunction MMAP = CFunction.libc("mmap");

    private Pages() {}

    /** The last argument, which the kernel ignores, is the segment: passing it keeps its arena open. */
    private static CFunction onPages(String name, long number) {
        return CFunction.systemCall(name, number, C_LONG, C_LONG, C_LONG, C_POINTER);
    }

    /** Tells the kernel what to expect. {@code DONT_NEED} can lose data, so it reaches only pages that lie wholly within. */
    public static void advise(MemorySegment memory, Mapping.Advice advice) {
        long page = Machine.pageSize();
        if (advice == Mapping.Advice.DONT_NEED) {
            long lead = Math.min(Math.floorMod(-requireNative(memory).address(), page), memory.byteSize());
            call(ADVISE, memory.asSlice(lead, (memory.byteSize() - lead) / page * page), advice.code);
            return;
        }
        try {
            call(ADVISE, memory, advice.code);
        } catch (ErrnoException failure) {
            throw failure.errno() == EINVAL() && advice == Mapping.Advice.HUGE_PAGES
                    ? failure.withHint("it takes a kernel with transparent huge pages")
                    : failure;
        }
    }

    /** Blocks until what was written to these pages of a mapped file is on the disk. */
    public static void sync(MemorySegment memory) {
        call(SYNC, memory, MS_SYNC());
    }

    /** Brings the pages into RAM and keeps them there, until they are unlocked or unmapped. */
    public static void lock(MemorySegment memory) {
        try {
            call(LOCK, memory, 0);
        } catch (ErrnoException failure) {
            throw explain(failure);
        }
    }

    /** Unlocks the pages. Locks are not counted, so this also ends a neighbour's lock on a page that they share. */
    public static void unlock(MemorySegment memory) {
        call(UNLOCK, memory, 0);
    }

    /** Locks all that the process has mapped now. Give {@code -Xms} the value of {@code -Xmx} to lock the whole heap. */
    public static void lockAll() {
        lockAll(MCL_CURRENT());
    }

    /**
     * Locks all that the process has mapped, and all that it will map, files included. It is refused while
     * {@code RLIMIT_MEMLOCK} binds the process, since the JVM would crash on reaching that limit.
     */
    public static void lockAllFromNowOn() {
        long limit = Rlimit.LOCKED_MEMORY.get().soft();
        if (limit != Rlimit.UNLIMITED) {
            // Addresses without memory behind them count too, so this asks whether the process may pass the limit.
            long size = limit + Machine.pageSize();
            int flags = MAP_PRIVATE() | MAP_ANONYMOUS() | MAP_NORESERVE() | MAP_LOCKED();
            long address = MMAP.attempt(MemorySegment.NULL, size, PROT_NONE(), flags, -1, 0L);
            if (address < 0) {
                throw explain(LOCK_ALL.failure(ENOMEM()));
            }
            munmap(MemorySegment.ofAddress(address), size);
        }
        lockAll(MCL_CURRENT() | MCL_FUTURE());
    }

    private static void lockAll(int flags) {
        try {
            LOCK_ALL.call(flags);
        } catch (ErrnoException failure) {
            throw explain(failure);
        }
    }

    /** Ends every lock on the process's memory, and the locking of what it will map. */
    public static void unlockAll() {
        UNLOCK_ALL.call();
    }

    /**
     * Which pages are in RAM. Bit 0 is the page of the segment's first byte. Of a mapped file that this process neither
     * owns nor may write, the kernel says that all are.
     */
    public static BitSet resident(MemorySegment memory) {
        return PageCache.resident(requireNative(memory));
    }

    private static void call(CFunction function, MemorySegment memory, long argument) {
        long lead = requireNative(memory).address() % Machine.pageSize();
        function.call(memory.address() - lead, memory.byteSize() == 0 ? 0 : lead + memory.byteSize(), argument, memory);
    }

    private static MemorySegment requireNative(MemorySegment memory) {
        if (!memory.isNative()) {
            throw new IllegalArgumentException("a segment on the heap has no pages of its own");
        }
        return memory;
    }

    private static ErrnoException explain(ErrnoException failure) {
        long limit = Rlimit.LOCKED_MEMORY.get().soft();
        return limit != Rlimit.UNLIMITED && (failure.errno() == ENOMEM() || failure.errno() == EPERM())
                ? failure.withHint("RLIMIT_MEMLOCK allows " + limit
                        + " bytes; raise it with 'ulimit -l' or LimitMEMLOCK=, or grant CAP_IPC_LOCK")
                : failure;
    }
}
