package dev.spelunk.libc.process;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Times;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.rusage;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;

/**
 * The resources used so far.
 *
 * @param userTime CPU time in the program
 * @param systemTime CPU time in the kernel
 * @param peakResident the most bytes that were in memory at once
 * @param minorFaults page faults that needed no disk
 * @param majorFaults page faults that did
 * @param blocksRead blocks of 512 bytes read from disks
 * @param blocksWritten blocks of 512 bytes written to disks
 * @param voluntarySwitches how often it gave up the CPU to wait
 * @param forcedSwitches how often the CPU was taken from it
 */
public record Rusage(
        Duration userTime,
        Duration systemTime,
        long peakResident,
        long minorFaults,
        long majorFaults,
        long blocksRead,
        long blocksWritten,
        long voluntarySwitches,
        long forcedSwitches) {
    private static final CFunction GETRUSAGE = CFunction.libc("getrusage");

    /** Of this process. */
    public static Rusage ofProcess() {
        return of(LibC.RUSAGE_SELF());
    }

    /** Of this platform thread, or of a virtual thread's present carrier. */
    public static Rusage ofThread() {
        return of(LibC.RUSAGE_THREAD());
    }

    /** Of the children that have been waited for. */
    public static Rusage ofChildren() {
        return of(LibC.RUSAGE_CHILDREN());
    }

    private static Rusage of(int who) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment usage = rusage.allocate(arena);
            GETRUSAGE.call(who, usage);
            return new Rusage(
                    Times.fromTimeval(rusage.ru_utime(usage)),
                    Times.fromTimeval(rusage.ru_stime(usage)),
                    rusage.ru_maxrss(usage) * 1024,
                    rusage.ru_minflt(usage),
                    rusage.ru_majflt(usage),
                    rusage.ru_inblock(usage),
                    rusage.ru_oublock(usage),
                    rusage.ru_nvcsw(usage),
                    rusage.ru_nivcsw(usage));
        }
    }
}
