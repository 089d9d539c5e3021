package dev.spelunk.libc.internal.proc;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;

/** Chooses the processes that a listing has to read: those that a condition on {@code pid} names, or else all. */
public final class PidIndex {
    private PidIndex() {}

    public static boolean answers(Criterion condition) {
        return collect(condition, new TreeSet<>());
    }

    public static <T extends Row> Planner.Plan<T> plan(
            List<Criterion> conditions,
            Consumer<? super ErrnoException> onDenied,
            Function<Seq<Integer>, Seq<T>> read) {
        for (Criterion condition : conditions) {
            Set<Integer> pids = new TreeSet<>();
            if (collect(condition, pids)) {
                Seq<Integer> existing = Seq.from(pids).filter(pid -> isProcess(pid, onDenied));
                return new Planner.Plan<>(read.apply(existing), List.of("read the processes " + pids));
            }
        }
        return new Planner.Plan<>(read.apply(all(onDenied)), List.of("read every process"));
    }

    /** The ids of the processes, in rising order. */
    public static Seq<Integer> all(Consumer<? super ErrnoException> onDenied) {
        return () -> {
            reportHiding(onDenied);
            return ProcFiles.pids().open();
        };
    }

    /** Each thread has a folder too, which is not listed. */
    private static boolean isProcess(int pid, Consumer<? super ErrnoException> onDenied) {
        String status = ProcFiles.read("/proc/" + pid + "/status");
        if (status == null) {
            reportHiding(onDenied);
        }
        return status != null && ProcFiles.number(status, "Tgid:").orElse(0L) == pid;
    }

    /** There is always a first process, so if it cannot be seen, {@code hidepid} is at work. */
    private static void reportHiding(Consumer<? super ErrnoException> onDenied) {
        if (ProcFiles.read("/proc/1/comm") == null) {
            onDenied.accept(
                    new ErrnoException("openat", "/proc/1", LibC.EACCES(), "/proc hides other users' processes"));
        }
    }

    /** Whether only the ids that it adds can pass. */
    private static boolean collect(Criterion condition, Set<Integer> pids) {
        if (condition instanceof Criterion.Test test
                && test.field().equals("pid")
                && test.relation() == Criterion.Relation.EQUAL
                && test.value() instanceof Number pid) {
            pids.add(pid.intValue());
            return true;
        }
        return condition instanceof Criterion.Or(List<Criterion> parts)
                && parts.stream().allMatch(part -> collect(part, pids));
    }
}
