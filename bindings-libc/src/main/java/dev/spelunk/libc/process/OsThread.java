package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.Collections;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/**
 * The calling thread as the kernel knows it. A virtual thread has no such thread of its own, and is refused except
 * where a method says otherwise. Nothing here blocks.
 */
public final class OsThread {
    private static final CFunction GET_AFFINITY = CFunction.libc("sched_getaffinity");
    private static final CFunction SET_AFFINITY = CFunction.libc("sched_setaffinity");
    private static final CFunction GET_CPU =
            CFunction.systemCall("getcpu", SYS_getcpu(), C_POINTER, C_POINTER, C_POINTER);

    /** The most CPUs that a kernel can be built for, which is more than a {@code cpu_set_t} holds. */
    private static final int MAX_CPUS = 8192;

    private OsThread() {}

    /** The kernel's id of this thread. Java's main thread is not the process's first, so its id is not the process's. */
    public static int id() {
        requirePlatformThread();
        return (int) Syscall.invoke(SYS_gettid());
    }

    /** The CPU that this thread, virtual or not, is on. It may have moved by the time this returns. */
    public static int cpu() {
        return sched_getcpu();
    }

    /** The NUMA node of the CPU that this thread, virtual or not, is on. */
    public static int numaNode() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment node = arena.allocate(C_INT);
            GET_CPU.call(MemorySegment.NULL, node, MemorySegment.NULL);
            return node.get(C_INT, 0);
        }
    }

    /** The CPUs that this thread may run on, in ascending order. */
    public static Set<Integer> affinity() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mask = arena.allocate(C_LONG, MAX_CPUS / Long.SIZE);
            GET_AFFINITY.call(id(), mask.byteSize(), mask);
            return Collections.unmodifiableSet(new TreeSet<>(
                    BitSet.valueOf(mask.toArray(C_LONG)).stream().boxed().toList()));
        }
    }

    /** Keeps this thread, and those that it starts afterwards, on the given CPUs. */
    public static void setAffinity(Set<Integer> cpus) {
        BitSet bits = new BitSet();
        cpus.forEach(cpu -> bits.set(Objects.checkIndex(cpu, MAX_CPUS)));
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mask = arena.allocateFrom(C_LONG, bits.toLongArray());
            CFunction.check((int) SET_AFFINITY.attempt(id(), mask.byteSize(), mask), "sched_setaffinity", cpus);
        }
    }

    static void requirePlatformThread() {
        if (Thread.currentThread().isVirtual()) {
            throw new IllegalStateException("a virtual thread has no kernel thread of its own; use a platform thread");
        }
    }
}
