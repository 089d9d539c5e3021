package dev.spelunk.libc.system;

import static dev.spelunk.libc.raw.LibC.*;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.proc.ProcFiles;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * An owned trigger in the kernel, which fires when tasks have waited too long for a resource. Any thread may close it while
 * one waits on its {@link Feed}. Each has a thread of its own, which sleeps until then.
 *
 * {@snippet :
 * try (PressureMonitor memory = PressureMonitor.open(Resource.MEMORY, Stall.SOME, Duration.ofMillis(200), Duration.ofSeconds(2))) {
 *     memory.stalls().seq().forEach(_ -> cache.clear());
 * }
 * }
 */
public final class PressureMonitor implements AutoCloseable {
    private static final CFunction WRITE = CFunction.libc("write");
    private static final Duration LONGEST_WINDOW = Duration.ofSeconds(10);

    /** What tasks wait for. */
    public enum Resource {
        /** A processor to run on. */
        CPU,
        /** Memory that has to be reclaimed or read back first. */
        MEMORY,
        /** A disk. */
        IO;

        String fileName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Which time counts. */
    public enum Stall {
        /** That in which at least one task waits. */
        SOME,
        /** That in which all tasks with work to do wait. */
        FULL
    }

    private final String file;
    private final Resource resource;
    private final String line;
    private final AtomicLong reported = new AtomicLong();
    private final PressureRelay relay;

    private PressureMonitor(Path path, Resource resource, Stall stall, Duration threshold, Duration window) {
        if (threshold.compareTo(ChronoUnit.MICROS.getDuration()) < 0
                || threshold.compareTo(window) > 0
                || window.compareTo(LONGEST_WINDOW) > 0) {
            throw new IllegalArgumentException(
                    "the threshold has to be positive and within a window of at most 10 seconds, not " + threshold
                            + " of " + window);
        }
        this.file = new String(PathBytes.of(path), ISO_8859_1);
        this.resource = resource;
        this.line = stall.name().toLowerCase(Locale.ROOT);
        var _ = sinceLastValue();
        String trigger =
                line + " " + TimeUnit.MICROSECONDS.convert(threshold) + " " + TimeUnit.MICROSECONDS.convert(window);
        relay = Opening.wrap(openFile(path), opened -> {
            register(opened, trigger);
            return PressureRelay.start(opened);
        });
    }

    /**
     * Watches the whole machine, for stalls that add up to {@code threshold} within any {@code window}. That is at most 10
     * seconds. Without {@code CAP_SYS_RESOURCE} it has to be a multiple of 2 seconds, and Linux at least 6.5.
     */
    public static PressureMonitor open(Resource resource, Stall stall, Duration threshold, Duration window) {
        return new PressureMonitor(Path.of("/proc/pressure", resource.fileName()), resource, stall, threshold, window);
    }

    /** Watches the control group with this directory, such as {@code /sys/fs/cgroup/system.slice/web.service}. */
    public static PressureMonitor open(
            Path cgroup, Resource resource, Stall stall, Duration threshold, Duration window) {
        return new PressureMonitor(
                cgroup.resolve(resource.fileName() + ".pressure"), resource, stall, threshold, window);
    }

    /** Refuses an ordinary file of that name, which the trigger would overwrite. */
    private static Fd openFile(Path path) {
        try {
            return Opening.setUp(FdCalls.open(path, O_RDWR() | O_NONBLOCK() | O_CLOEXEC(), 0), opened -> {
                if (opened.stat().size() != 0 || opened.readAt(0, new byte[1]) <= 0) {
                    throw new ErrnoException(
                            "open", path.toString(), EINVAL(), "it is not a pressure file of the kernel");
                }
            });
        } catch (ErrnoException failure) {
            throw failure.errno() == ENOENT() || failure.errno() == EOPNOTSUPP()
                    ? failure.withHint(Stalls.HINT)
                    : failure;
        }
    }

    private static void register(Fd file, String trigger) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocateFrom(trigger);
            long result = WRITE.attempt(file, text, text.byteSize());
            if (result < 0) {
                throw new ErrnoException(
                        "write",
                        file.toString(),
                        (int) -result,
                        "without CAP_SYS_RESOURCE, the window has to be a multiple of 2 seconds, and Linux at least 6.5");
            }
        }
    }

    /**
     * Fires at most once in a window, with the time of all stalls since the last value, or since the monitor was opened.
     * Firings that were not read count as one. It ends when the monitor is closed, or its control group is removed.
     */
    public Feed<Duration> stalls() {
        return Feed.<Duration>of(relay.fired(), this::poll);
    }

    private @Nullable Duration poll() {
        return relay.take() ? sinceLastValue() : null;
    }

    private Duration sinceLastValue() {
        String text = ProcFiles.read(file);
        long total = new Stalls(resource, text == null ? "" : text).micros(line).orElse(reported.get());
        return Duration.of(total - reported.getAndSet(total), ChronoUnit.MICROS);
    }

    @Override
    public void close() {
        relay.close();
    }
}
