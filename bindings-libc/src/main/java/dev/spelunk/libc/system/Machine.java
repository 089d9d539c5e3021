package dev.spelunk.libc.system;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.sysinfo;
import dev.spelunk.libc.raw.utsname;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;

/** Facts about the machine and its kernel. Any thread may ask. */
public final class Machine {
    private static final CFunction UNAME = CFunction.libc("uname");
    private static final CFunction SYSINFO = CFunction.libc("sysinfo");
    private static final CFunction GETRANDOM = CFunction.libc("getrandom");

    private static final class PageSize {
        static final MethodHandle CALL = Linking.critical(LibC.class, "getpagesize");
    }

    /**
     * What {@code uname} says.
     *
     * @param system {@code Linux}
     * @param host the host's name
     * @param release the kernel's release, such as {@code 6.1.0-18-amd64}
     * @param version the kernel's build
     * @param architecture such as {@code x86_64}
     */
    public record Uname(String system, String host, String release, String version, String architecture) {}

    /**
     * What {@code sysinfo} says. Sizes are in bytes.
     *
     * @param uptime the time since boot
     * @param loads the load averages over 1, 5 and 15 minutes
     * @param totalMemory all usable memory
     * @param freeMemory memory that nothing uses, not even a cache
     * @param totalSwap all swap space
     * @param freeSwap unused swap space
     * @param tasks the number of threads
     */
    public record Sysinfo(
            Duration uptime,
            List<Double> loads,
            long totalMemory,
            long freeMemory,
            long totalSwap,
            long freeSwap,
            int tasks) {}

    private Machine() {}

    /** The size of a page of memory, in bytes. */
    public static int pageSize() {
        try {
            return (int) PageSize.CALL.invokeExact();
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }

    /** The names of the kernel and the host. */
    public static Uname uname() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment names = utsname.allocate(arena);
            UNAME.call(names);
            return new Uname(
                    utsname.sysname(names).getString(0),
                    utsname.nodename(names).getString(0),
                    utsname.release(names).getString(0),
                    utsname.version(names).getString(0),
                    utsname.machine(names).getString(0));
        }
    }

    /** Uptime, load and memory, now. */
    public static Sysinfo sysinfo() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = sysinfo.allocate(arena);
            SYSINFO.call(info);
            long unit = sysinfo.mem_unit(info);
            return new Sysinfo(
                    Duration.ofSeconds(sysinfo.uptime(info)),
                    LongStream.of(sysinfo.loads(info).toArray(C_LONG))
                            .mapToObj(load -> Math.scalb((double) load, -SI_LOAD_SHIFT()))
                            .toList(),
                    sysinfo.totalram(info) * unit,
                    sysinfo.freeram(info) * unit,
                    sysinfo.totalswap(info) * unit,
                    sysinfo.freeswap(info) * unit,
                    Short.toUnsignedInt(sysinfo.procs(info)));
        }
    }

    /** Random bytes from the kernel, fit for keys. It blocks only early in boot. */
    public static byte[] randomBytes(int count) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment bytes = arena.allocate(count);
            for (long done = 0; done < count; ) {
                done += GETRANDOM.call(bytes.asSlice(done), count - done, 0);
            }
            return bytes.toArray(C_CHAR);
        }
    }
}
