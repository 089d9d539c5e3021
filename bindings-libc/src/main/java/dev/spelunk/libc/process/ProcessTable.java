package dev.spelunk.libc.process;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.proc.Accounts;
import dev.spelunk.libc.internal.proc.PidIndex;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.process.ProcessInfo.State;
import dev.spelunk.libc.raw.LibC;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One reading of the processes in {@code /proc}. */
final class ProcessTable {
    // The places of fields in a stat file, counted from the state, which follows the name.
    private static final int PARENT = 1;
    private static final int USER_TICKS = 11;
    private static final int KERNEL_TICKS = 12;
    private static final int THREADS = 17;
    private static final int START_TICKS = 19;

    /** Its text has a character for each byte. */
    record Facts(
            int pid,
            int parent,
            String name,
            @Nullable String cmdline,
            @Nullable String exe,
            List<ErrnoException> exeDenied,
            long uid,
            Accounts accounts,
            State state,
            int threads,
            long resident,
            long swapped,
            Duration cpu,
            Instant started,
            @Nullable String cgroup,
            ProcessDetails details) {}

    private final Accounts accounts = new Accounts();
    private final long ticksPerSecond = LibC.sysconf(LibC._SC_CLK_TCK());
    private final Instant boot;

    private final Consumer<? super ErrnoException> onDenied;

    private ProcessTable(Consumer<? super ErrnoException> onDenied) {
        this.onDenied = onDenied;
        String stat = ProcFiles.read("/proc/stat");
        if (stat == null) {
            throw new ErrnoException("openat", "/proc/stat", LibC.ENOENT(), "all of /proc has to be mounted");
        }
        boot = Instant.ofEpochSecond(number(stat, "\nbtime", 0));
    }

    static Planner.Plan<ProcessInfo> plan(List<Criterion> conditions, Consumer<? super ErrnoException> onDenied) {
        return PidIndex.plan(
                conditions,
                onDenied,
                pids -> () -> pids.flatMap(new ProcessTable(onDenied)::read).open());
    }

    static boolean hasStartedAt(int pid, String ticks) {
        String stat = ProcFiles.read("/proc/" + pid + "/stat");
        return stat != null && !stat.isEmpty() && fields(stat)[START_TICKS].equals(ticks);
    }

    /** The name may hold anything, and nothing after it holds a parenthesis. */
    private static String[] fields(String stat) {
        return stat.substring(stat.lastIndexOf(')') + 2).split(" ", START_TICKS + 2);
    }

    private List<ProcessInfo> read(int pid) {
        String folder = "/proc/" + pid;
        String status = ProcFiles.read(folder + "/status");
        if (status == null) {
            return List.of();
        }
        String cmdline = ProcFiles.read(folder + "/cmdline");
        List<ErrnoException> exeDenied = new ArrayList<>(0);
        String exe = ProcFiles.link(folder + "/exe", exeDenied::add);
        String cgroups = ProcFiles.read(folder + "/cgroup");
        // Last, so that a process that has ended meanwhile is left out, and not shown half.
        String stat = ProcFiles.read(folder + "/stat");
        if (stat == null || stat.isEmpty()) {
            return List.of();
        }
        String[] fields = fields(stat);
        return List.of(new ProcessInfo(new Facts(
                pid,
                Integer.parseInt(fields[PARENT]),
                stat.substring(stat.indexOf('(') + 1, stat.lastIndexOf(')')),
                cmdline,
                exe,
                exeDenied,
                number(status, "\nUid:", 1),
                accounts,
                state(fields[0].charAt(0)),
                Integer.parseInt(fields[THREADS]),
                number(status, "\nVmRSS:", 0) * 1024,
                number(status, "\nVmSwap:", 0) * 1024,
                time(Long.parseLong(fields[USER_TICKS]) + Long.parseLong(fields[KERNEL_TICKS])),
                boot.plus(time(Long.parseLong(fields[START_TICKS]))),
                cgroups == null ? null : cgroup(cgroups),
                new ProcessDetails(pid, fields[START_TICKS], onDenied))));
    }

    /** One of the numbers after a label; 0 if there is no such label. */
    private static long number(String text, String label, int skipped) {
        int at = text.indexOf(label);
        if (at < 0) {
            return 0;
        }
        String line = text.substring(at + label.length(), text.indexOf('\n', at + 1));
        return Long.parseLong(line.strip().replace('\t', ' ').split(" ", -1)[skipped]);
    }

    private Duration time(long ticks) {
        return Duration.ofMillis(ticks * 1000 / ticksPerSecond);
    }

    private static State state(char letter) {
        return switch (letter) {
            case 'R' -> State.RUNNING;
            case 'S' -> State.SLEEPING;
            case 'D' -> State.BLOCKED;
            case 'T' -> State.STOPPED;
            case 't' -> State.TRACED;
            case 'Z' -> State.ZOMBIE;
            case 'I' -> State.IDLE;
            default -> State.OTHER;
        };
    }

    /** Each line is {@code number:controllers:path}. */
    private static @Nullable String cgroup(String lines) {
        String unified = null;
        for (String line : lines.split("\n", 0)) {
            String[] parts = line.split(":", 3);
            if (parts.length == 3 && parts[1].equals("name=systemd")) {
                return parts[2];
            }
            unified = line.startsWith("0::") ? parts[2] : unified;
        }
        return unified;
    }
}
