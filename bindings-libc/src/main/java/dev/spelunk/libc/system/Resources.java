package dev.spelunk.libc.system;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import java.util.List;

/**
 * What the machine and its control groups use, and what they are short of. Sizes are in bytes and times in seconds. Each run
 * reads the kernel's files afresh. {@link PressureMonitor} waits for a shortage.
 */
public final class Resources {
    private Resources() {}

    /**
     * One row, as {@code free} shows it: {@code total}, {@code available}, {@code used}, {@code free}, {@code cache},
     * {@code shared}, {@code dirty}, {@code swap_total} and {@code swap_free}.
     */
    public static Query<Row> memory() {
        return Query.of(
                Seq.<MemoryUse>defer(() -> List.of(MemoryUse.read())).map(MemoryUse.FIELDS::row), MemoryUse.FIELDS);
    }

    /**
     * A row for each {@code resource}: {@code cpu}, {@code memory} and {@code io}. {@code some_10}, {@code some_60} and
     * {@code some_300} are the percentage of so many recent seconds in which a task had to wait for it, and {@code some_total}
     * is that time since boot. The same four with {@code full} are for the time in which no task could work.
     */
    public static Query<Row> pressure() {
        return Query.of(
                Seq.of(PressureMonitor.Resource.values()).map(Stalls::ofMachine).map(Stalls.FIELDS::row),
                Stalls.FIELDS);
    }

    /**
     * The groups of the unified hierarchy, each with those below it counted in: {@code path}, {@code directory}, {@code unit}
     * (only for a system unit's own group), {@code tasks}, {@code cpu}, {@code throttled}, {@code memory}, {@code memory_limit},
     * {@code swap}, {@code oom_kills}, {@code read_bytes}, {@code write_bytes}, and {@code cpu_pressure},
     * {@code memory_pressure} and {@code io_pressure}, which are as {@code some_10}. A field is read when it is used, and is null
     * if its controller is off or the group is gone.
     */
    public static Query<Row> cgroups() {
        return Query.of(Cgroup.all().map(Cgroup.FIELDS::row), Cgroup.FIELDS);
    }
}
