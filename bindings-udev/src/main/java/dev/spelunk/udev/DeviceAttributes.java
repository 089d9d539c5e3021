package dev.spelunk.udev;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.internal.call.CStrings;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A device's files in sysfs. It holds nothing open. Each call goes to the kernel, and blocks if that has to wake the
 * hardware; any thread may make it. A name may reach into a folder, as {@code queue/rotational} does. An attribute that
 * the device lacks, or has no value for now, is empty; one that this user may not read throws.
 */
public final class DeviceAttributes {
    // These are read directly, since libudev would cache them and cut a binary one at its first NUL.
    private static final Set<String> NAMING_LINKS = Set.of("driver", "subsystem", "module");
    private static final Set<Integer> NO_VALUE =
            Set.of(EISDIR(), EAGAIN(), EINVAL(), EIO(), ENODATA(), EOPNOTSUPP(), ELOOP(), ENAMETOOLONG());

    private final Path directory;

    DeviceAttributes(Path directory) {
        this.directory = directory;
    }

    /** The names, in order, with those in folders that are not devices themselves. None if the device has gone. */
    public List<String> names() {
        if (stat(directory).isEmpty()) {
            return List.of();
        }
        WalkOptions own = WalkOptions.defaults()
                .onError(_ -> {})
                .prune(folder -> stat(folder.path().resolve("uevent")).isPresent());
        return Dir.walk(directory, own)
                .filter(entry ->
                        entry.type() == FileType.FILE || (entry.depth() == 1 && NAMING_LINKS.contains(entry.name())))
                .map(entry -> directory.relativize(entry.path()).toString())
                .sorted(Comparator.naturalOrder())
                .toList();
    }

    /** The exact content. For the links {@code driver}, {@code subsystem} and {@code module}, the name that they point at. */
    public Optional<Bytes> bytes(String name) {
        Path file = file(name);
        try {
            if (NAMING_LINKS.contains(name) && Stat.ofLink(file).type() == FileType.LINK) {
                return Optional.ofNullable(Fs.readlink(file).getFileName()).map(Fs::bytes);
            }
            try (Fd fd = Fd.open(file, OpenFlag.NO_FOLLOW, OpenFlag.NON_BLOCKING)) {
                return Optional.of(Bytes.of(fd.readAllBytes()));
            }
        } catch (ErrnoException failure) {
            if (!isMissing(failure) && !NO_VALUE.contains(failure.errno())) {
                throw failure;
            }
            return Optional.empty();
        }
    }

    /** The content as text, without the line breaks at its end. */
    public Optional<String> text(String name) {
        return bytes(name).map(content -> trimmed(content).toString());
    }

    /**
     * The content as a number, in decimal or after {@code 0x}.
     *
     * @throws NumberFormatException if it is something else, such as the bare hexadecimal of a USB id
     */
    public OptionalLong number(String name) {
        Optional<String> text = text(name).map(String::strip);
        try {
            return text.map(digits -> OptionalLong.of(
                            digits.startsWith("0x")
                                    ? Long.parseUnsignedLong(digits.substring(2), 16)
                                    : Long.parseLong(digits)))
                    .orElseGet(OptionalLong::empty);
        } catch (NumberFormatException e) {
            throw new NumberFormatException(file(name) + " holds '" + text.orElse("") + "', which is not a number");
        }
    }

    /**
     * The content as a switch: {@code 1}, {@code Y}, {@code on} or {@code enabled}, or their opposites.
     *
     * @throws IllegalArgumentException if it is something else
     */
    public Optional<Boolean> flag(String name) {
        return text(name).map(text -> switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "1", "y", "yes", "true", "on", "enabled" -> true;
            case "0", "n", "no", "false", "off", "disabled" -> false;
            default ->
                throw new IllegalArgumentException(file(name) + " holds '" + text + "', which is neither on nor off");
        });
    }

    /** Writes text, which usually takes root. */
    public void write(String name, String value) {
        write(name, Bytes.of(CStrings.utf8(value)));
    }

    /** Writes bytes, which usually takes root. */
    public void write(String name, Bytes value) {
        try (Fd fd = Fd.open(file(name), OpenFlag.WRITE, OpenFlag.TRUNCATE, OpenFlag.NO_FOLLOW)) {
            // The kernel ignores a write of nothing, and drivers ignore a newline at the end.
            fd.write(value.length() == 0 ? new byte[] {'\n'} : value.toArray());
        }
    }

    /** For a query, in which an attribute that cannot be read is missing, as it is for libudev. */
    @Nullable
    Object field(String name) {
        try {
            return isName(name) ? bytes(name).map(DeviceAttributes::trimmed).orElse(null) : null;
        } catch (ErrnoException failure) {
            if (failure.errno() == EMFILE() || failure.errno() == ENFILE() || failure.errno() == ENOMEM()) {
                throw failure;
            }
            return null;
        }
    }

    static boolean isName(String name) {
        return !name.isEmpty()
                && !name.startsWith("/")
                && !name.endsWith("/")
                && !name.contains("\0")
                && !("/" + name + "/").contains("/../");
    }

    private Path file(String name) {
        if (!isName(name)) {
            throw new IllegalArgumentException("'" + name + "' is not an attribute's name");
        }
        return directory.resolve(Fs.path(Bytes.of(name)));
    }

    private static Object trimmed(Bytes content) {
        byte[] bytes = content.toArray();
        int length = bytes.length;
        while (length > 0 && (bytes[length - 1] == '\n' || bytes[length - 1] == '\r')) {
            length--;
        }
        return Bytes.textOrBytes(bytes, 0, length);
    }

    static Optional<Stat> stat(Path path) {
        try {
            return Optional.of(Stat.of(path));
        } catch (ErrnoException failure) {
            if (!isMissing(failure)) {
                throw failure;
            }
            return Optional.empty();
        }
    }

    static boolean isMissing(ErrnoException failure) {
        return failure.errno() == ENOENT()
                || failure.errno() == ENODEV()
                || failure.errno() == ENXIO()
                || failure.errno() == ENOTDIR();
    }
}
