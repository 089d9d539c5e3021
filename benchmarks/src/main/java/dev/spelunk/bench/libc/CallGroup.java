package dev.spelunk.bench.libc;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import dev.spelunk.fun.Pair;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.Machine;
import java.lang.foreign.Arena;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * The cost of crossing into C and back, on {@code getpagesize}, which does next to nothing and cannot fail, and on
 * {@code lseek}, which is typical: it takes a descriptor, enters the kernel and sets errno.
 */
@State(Scope.Thread)
public class CallGroup implements Group {
    private static final MethodHandle BARE = Linker.nativeLinker()
            .downcallHandle(LibC.getpagesize$address(), LibC.getpagesize$descriptor(), Linker.Option.critical(false));

    private static final MethodHandle BARE_SEEK = Linker.nativeLinker()
            .downcallHandle(LibC.lseek$address(), LibC.lseek$descriptor(), Linker.Option.captureCallState("errno"));
    private static final MemorySegment STATE = Arena.global().allocate(Linker.Option.captureStateLayout());

    private final Fd file = Fd.memfd("bench");
    private final int number = file.number();

    private static final class Jna {
        static {
            Native.register(Jna.class, "c");
        }

        static native int getpagesize();

        static native long lseek(int fd, long offset, int whence) throws LastErrorException;
    }

    @Override
    public void run(Session session, Report report) {
        Measurement ours = session.jmh("Machine.pageSize", CallGroup.class, "wrapper");
        report.faster(
                "getpagesize, a critical call",
                ours,
                session.jmh("JNA direct", CallGroup.class, "jna"),
                15,
                Report.NONE);
        report.within(
                "getpagesize, a critical call",
                ours,
                session.jmh("bare critical downcall", CallGroup.class, "bare"),
                Report.NONE,
                1);

        String job = "lseek, with a descriptor and errno";
        Measurement seek = session.jmh("Fd.seek", CallGroup.class, "seek");
        report.faster(job, seek, session.jmh("JNA direct", CallGroup.class, "jnaSeek"), 1, Report.NONE);
        Pair<Measurement, Measurement> close = session.jmhInTurns("Fd.seek", "bare downcall", Seeks.class);
        report.within(job, close.first(), close.second(), 1.25, Report.NONE);
        report.atMost(job + ": allocation", Math.floor(seek.allocated()), " B", 0);
    }

    @Benchmark
    public long wrapper() {
        return Machine.pageSize();
    }

    @Benchmark
    public long jna() {
        return Jna.getpagesize();
    }

    @Benchmark
    public long bare() throws Throwable {
        return (int) BARE.invokeExact();
    }

    @Benchmark
    public long seek() {
        return file.seek(7, Fd.Whence.START);
    }

    @Benchmark
    public long jnaSeek() {
        return Jna.lseek(number, 7, LibC.SEEK_SET());
    }

    /** The wrapper against the downcall alone. */
    public static class Seeks extends Turns {
        private final CallGroup calls = new CallGroup();

        @Override
        public long ours() {
            return calls.seek();
        }

        @Override
        public long peer() {
            try {
                return (long) BARE_SEEK.invokeExact(STATE, calls.number, 7L, LibC.SEEK_SET());
            } catch (Throwable thrown) {
                throw new AssertionError(thrown);
            }
        }
    }
}
