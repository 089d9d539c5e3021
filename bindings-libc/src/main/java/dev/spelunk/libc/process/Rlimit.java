package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.rlimit;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A limit on this process, which its children inherit. Any thread may read and set it. */
public enum Rlimit {
    /** Bytes of address space. */
    ADDRESS_SPACE(RLIMIT_AS()),
    /** Bytes in a core dump. */
    CORE_SIZE(RLIMIT_CORE()),
    /** Seconds of CPU time. */
    CPU_SECONDS(RLIMIT_CPU()),
    /** Bytes of private memory. */
    DATA_SIZE(RLIMIT_DATA()),
    /** Bytes in one file. */
    FILE_SIZE(RLIMIT_FSIZE()),
    /** Bytes of locked memory. */
    LOCKED_MEMORY(RLIMIT_MEMLOCK()),
    /** Bytes in message queues. */
    MESSAGE_QUEUES(RLIMIT_MSGQUEUE()),
    /** 20 less the lowest nice value. */
    NICE(RLIMIT_NICE()),
    /** One more than the highest descriptor. */
    OPEN_FILES(RLIMIT_NOFILE()),
    /** Threads of this user. */
    PROCESSES(RLIMIT_NPROC()),
    /** The highest real-time priority. */
    REALTIME_PRIORITY(RLIMIT_RTPRIO()),
    /** Queued signals of this user. */
    PENDING_SIGNALS(RLIMIT_SIGPENDING()),
    /** Bytes of the first thread's stack. */
    STACK_SIZE(RLIMIT_STACK());

    /** No limit. */
    public static final long UNLIMITED = Long.MAX_VALUE;

    private static final CFunction GET = CFunction.libc("getrlimit");
    private static final CFunction SET = CFunction.libc("setrlimit");

    /**
     * A limit's two values.
     *
     * @param soft the one in force
     * @param hard how far the soft one may be raised; only root can raise this one
     */
    public record Bounds(long soft, long hard) {
        /** Checks that neither is negative. */
        public Bounds {
            if (soft < 0 || hard < 0) {
                throw new IllegalArgumentException("a limit cannot be negative; see Rlimit.UNLIMITED");
            }
        }
    }

    private final int code;

    Rlimit(int code) {
        this.code = code;
    }

    /** The values now. */
    public Bounds get() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment limit = rlimit.allocate(arena);
            GET.call(code, limit);
            return new Bounds(fromC(rlimit.rlim_cur(limit)), fromC(rlimit.rlim_max(limit)));
        }
    }

    /** Sets both values. The JVM itself lives under them. */
    public void set(Bounds bounds) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment limit = rlimit.allocate(arena);
            rlimit.rlim_cur(limit, toC(bounds.soft()));
            rlimit.rlim_max(limit, toC(bounds.hard()));
            CFunction.check((int) SET.attempt(code, limit), "setrlimit", this);
        }
    }

    private static long fromC(long value) {
        return value < 0 ? UNLIMITED : value;
    }

    private static long toC(long value) {
        return value == UNLIMITED ? RLIM_INFINITY() : value;
    }
}
