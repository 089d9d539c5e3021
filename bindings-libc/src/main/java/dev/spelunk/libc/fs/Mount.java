package dev.spelunk.libc.fs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.raw.LibC;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One mount of this process's namespace. As a row it has its components as fields, {@code options} a repeated one. The
 * {@link RowField#costly() costly} fields {@code size}, {@code used}, {@code free}, {@code available}, {@code inodes} and
 * {@code free_inodes} are those of {@link #usage()}, and null where that is empty or fails.
 *
 * @param id unique among the mounts that exist now
 * @param device the device number that its files report
 * @param source such as {@code /dev/sda1} or {@code tmpfs}
 * @param target where it is mounted
 * @param root which directory of the file system is mounted; not {@code /} for a bind mount or a subvolume
 * @param type such as {@code ext4}
 * @param options those of the mount, then those of the file system
 */
public record Mount(
        long id, DeviceNumber device, String source, Path target, Path root, String type, List<String> options)
        implements Row {
    private static final RowFields<Mount> FIELDS = new RowFields<Mount>()
            .with(RowField.number("id"), Mount::id)
            .with(RowField.text("device"), mount -> mount.device.toString())
            .with(RowField.text("source"), Mount::source)
            .with(RowField.text("target"), mount -> PathBytes.field(mount.target))
            .with(RowField.text("root"), mount -> PathBytes.field(mount.root))
            .with(RowField.text("type"), Mount::type)
            .with(RowField.text("options").repeated(), Mount::options)
            .with(RowField.number("size").costly(), ofUsage(FsUsage::total))
            .with(RowField.number("used").costly(), ofUsage(FsUsage::used))
            .with(RowField.number("free").costly(), ofUsage(FsUsage::free))
            .with(RowField.number("available").costly(), ofUsage(FsUsage::available))
            .with(RowField.number("inodes").costly(), ofUsage(FsUsage::totalInodes))
            .with(RowField.number("free_inodes").costly(), ofUsage(FsUsage::freeInodes));

    /** Copies the options. */
    public Mount {
        options = List.copyOf(options);
    }

    /** The mounts, as they are when the query runs. */
    public static Query<Mount> all() {
        Seq<Mount> mounts = () -> {
            try (Fd table = Fd.open(Path.of("/proc/self/mountinfo"), OpenFlag.NON_BLOCKING)) {
                return Seq.of(new String(table.readAllBytes(), ISO_8859_1).split("\n", 0))
                        .map(Mount::parse)
                        .open();
            }
        };
        return Query.of(mounts, FIELDS);
    }

    /**
     * How full it is now. It blocks until the file system answers. Empty if the mount is gone or covered by another, and for
     * an automounter, which is not set off.
     *
     * @throws ErrnoException if it may not be reached, or its server has failed
     */
    public Optional<FsUsage> usage() {
        try {
            return type.equals("autofs") || Stat.of(target).mountId().orElse(id) != id
                    ? Optional.empty()
                    : Optional.of(FsUsage.of(target));
        } catch (ErrnoException failure) {
            if (failure.errno() == LibC.ENOENT() || failure.errno() == LibC.ENOTDIR()) {
                return Optional.empty();
            }
            throw failure;
        }
    }

    private static Function<Mount, Optional<Long>> ofUsage(Function<FsUsage, Long> figure) {
        return mount -> {
            try {
                return mount.usage().map(figure);
            } catch (ErrnoException unreachable) {
                return Optional.empty();
            }
        };
    }

    static Mount parse(String line) {
        List<String> words = List.of(line.split(" ", -1));
        int dash = words.indexOf("-");
        String[] number = words.get(2).split(":", 2);
        Set<String> options = new LinkedHashSet<>();
        String ofFileSystem = String.join(" ", words.subList(dash + 3, words.size()));
        for (String option : (words.get(5) + "," + ofFileSystem).split(",", -1)) {
            options.add(unescape(option).toString());
        }
        // A read-only mount of a writable file system lists both.
        options.remove(options.contains("ro") ? "rw" : "");
        return new Mount(
                Long.parseLong(words.getFirst()),
                new DeviceNumber(Integer.parseInt(number[0]), Integer.parseInt(number[1])),
                unescape(words.get(dash + 2)).toString(),
                Fs.path(unescape(words.get(4))),
                Fs.path(unescape(words.get(3))),
                unescape(words.get(dash + 1)).toString(),
                List.copyOf(options));
    }

    /** The kernel writes a space, tab, newline or backslash as three octal digits. Some file systems' options do not. */
    private static Bytes unescape(String word) {
        StringBuilder plain = new StringBuilder();
        int at = 0;
        while (at < word.length()) {
            boolean escape = word.charAt(at) == '\\'
                    && at + 3 < word.length()
                    && word.substring(at + 1, at + 4).matches("[0-3][0-7]{2}");
            plain.append(escape ? (char) Integer.parseInt(word, at + 1, at + 4, 8) : word.charAt(at));
            at += escape ? 4 : 1;
        }
        return Bytes.of(plain.toString().getBytes(ISO_8859_1));
    }

    @Override
    public @Nullable Object field(String name) {
        return FIELDS.get(this, name);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }
}
