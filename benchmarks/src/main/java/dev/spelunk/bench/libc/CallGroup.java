package dev.spelunk.bench.libc;

import com.sun.jna.Native;
import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.Machine;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The cost of crossing into C and back, on a function that does next to nothing: {@code getpagesize}. */
@State(Scope.Thread)
public class CallGroup implements Group {
    private static final MethodHandle BARE = Linker.nativeLinker()
            .downcallHandle(LibC.getpagesize$address(), LibC.getpagesize$descriptor(), Linker.Option.critical(false));

    private static final class Jna {
        static {
            Native.register(Jna.class, "c");
        }

        static native int getpagesize();
    }

    @Override
    public void run(Session session, Report report) {
        Measurement ours = session.jmh("Machine.pageSize", CallGroup.class, "wrapper");
        report.faster("trivial call", ours, session.jmh("JNA direct", CallGroup.class, "jna"), 15, Report.NONE);
        report.within(
                "trivial call", ours, session.jmh("bare critical downcall", CallGroup.class, "bare"), Report.NONE, 1);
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
}
