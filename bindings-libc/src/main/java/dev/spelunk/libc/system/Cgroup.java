package dev.spelunk.libc.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.fs.Mount;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.internal.proc.UnitPaths;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.PressureMonitor.Resource;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** A control group of the unified hierarchy, by its path there and its directory here. */
record Cgroup(Path path, Path directory) {
    static final RowFields<Cgroup> FIELDS = new RowFields<Cgroup>()
            .with(RowField.text("path"), group -> PathBytes.field(group.path))
            .with(RowField.text("directory"), group -> PathBytes.field(group.directory))
            .with(RowField.text("unit"), group -> UnitPaths.ownUnit(group.path.toString()))
            .with(RowField.number("tasks"), group -> group.number("pids.current", ""))
            .with(RowField.number("cpu"), group -> group.seconds("usage_usec "))
            .with(RowField.number("throttled"), group -> group.seconds("throttled_usec "))
            .with(RowField.number("memory"), group -> group.number("memory.current", ""))
            .with(RowField.number("memory_limit"), group -> group.number("memory.max", ""))
            .with(RowField.number("swap"), group -> group.number("memory.swap.current", ""))
            .with(RowField.number("oom_kills"), group -> group.number("memory.events", "oom_kill "))
            .with(RowField.number("read_bytes"), group -> group.ofAllDevices("rbytes="))
            .with(RowField.number("write_bytes"), group -> group.ofAllDevices("wbytes="))
            .with(RowField.number("cpu_pressure"), group -> group.pressure(Resource.CPU))
            .with(RowField.number("memory_pressure"), group -> group.pressure(Resource.MEMORY))
            .with(RowField.number("io_pressure"), group -> group.pressure(Resource.IO));

    static Seq<Cgroup> all() {
        return () -> {
            // A mount that another one covers has no size.
            Mount mount = Mount.all()
                    .where("type == 'cgroup2'")
                    .filter(each -> each.field("size") != null)
                    .first()
                    .orElseThrow(() -> new ErrnoException(
                            "openat", "/sys/fs/cgroup", LibC.ENOENT(), "no cgroup2 file system is mounted"));
            Seq<Path> below = Dir.walk(mount.target())
                    .filter(entry -> entry.type() == FileType.DIR)
                    .map(entry -> entry.path());
            return Seq.of(mount.target())
                    .concat(below)
                    .map(directory ->
                            new Cgroup(mount.root().resolve(mount.target().relativize(directory)), directory))
                    .open();
        };
    }

    private Optional<String> read(String file) {
        return Optional.ofNullable(ProcFiles.read(new String(PathBytes.of(directory.resolve(file)), ISO_8859_1)));
    }

    private Optional<Long> number(String file, String label) {
        return read(file).flatMap(text -> ProcFiles.number(text, label));
    }

    private Optional<Double> seconds(String label) {
        return number("cpu.stat", label).map(micros -> micros / 1e6);
    }

    private Optional<Long> ofAllDevices(String key) {
        return read("io.stat")
                .map(text -> Stream.of(text.split("\\s", -1))
                        .filter(word -> word.startsWith(key))
                        .mapToLong(word -> Long.parseLong(word.substring(key.length())))
                        .sum());
    }

    private Optional<Double> pressure(Resource resource) {
        return read(resource.fileName() + ".pressure").flatMap(text -> new Stalls(resource, text).percent("some", 10));
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
