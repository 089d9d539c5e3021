package dev.spelunk.rigs;

import java.nio.file.Path;

/** A new control group, whose tasks can be made to wait for a CPU. It needs root, and mounts the hierarchy for itself. */
public final class StallingGroup implements AutoCloseable {
    private final Path mount = Path.of(Command.of("mktemp", "-d").text());
    private final Path directory = mount.resolve("spelunk-" + mount.getFileName() + ".service");

    public StallingGroup() {
        Command.shell("unshare -C mount -t cgroup2 none \"$1\"; mkdir \"$2\"", mount, directory)
                .succeed();
    }

    public Path directory() {
        return directory;
    }

    /** Has three busy tasks share one CPU until they have waited for half a second. */
    public void stall() {
        String script = """
                cpu=$(taskset -cp $$ | grep -o '[0-9]*$')
                stalled() { read -r line < "$1/cpu.pressure"; total=${line##*=}; }
                stalled "$1"
                goal=$((total + 500000))
                trap 'kill $(jobs -p); wait' EXIT
                for _ in 1 2 3; do
                    taskset -c "$cpu" sh -c 'echo $$ > "$0/cgroup.procs"; while :; do :; done' "$1" &
                done
                while ((total < goal && SECONDS < 50)); do sleep 0.1; stalled "$1"; done
                ((total >= goal))
                """;
        Command.shell(script, directory).succeed();
    }

    @Override
    public void close() {
        Command.shell("[[ ! -d $2 ]] || { rmdir \"$2\"; umount -l \"$1\"; rmdir \"$1\"; }", mount, directory)
                .succeed();
    }
}
