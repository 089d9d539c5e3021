package dev.spelunk.libc.fs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.internal.call.PathBytes;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One mount of this process's namespace. As a row it has its components as fields, {@code options} a repeated one.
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
            .with(RowField.text("options").repeated(), Mount::options);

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
