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

    /** Has three busy tasks share one CPU for a moment. */
    public void stall() {
        String script = """
                cpu=$(taskset -cp $$ | grep -o '[0-9]*$')
                for _ in 1 2 3; do
                    timeout 0.6 taskset -c "$cpu" sh -c 'echo $$ > "$0/cgroup.procs"; while :; do :; done' "$1" &
                done
                wait
                """;
        Command.shell(script, directory).succeed();
    }

    @Override
    public void close() {
        Command.shell("[[ ! -d $2 ]] || { rmdir \"$2\"; umount -l \"$1\"; rmdir \"$1\"; }", mount, directory)
                .succeed();
    }
}
