package dev.spelunk.cli.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.udev.Device;
import dev.spelunk.udev.Udev;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The matches that the path of a program or a device stands for. */
final class PathMatches {
    private static final int LONGEST_COMMAND = 15;
    private static final int LONGEST_FIRST_LINE = 256;

    private PathMatches() {}

    /** Any other word stands for itself. */
    static List<Bytes> of(Bytes word, JournalPlace place) {
        if (!word.toString().startsWith("/")) {
            return List.of(word);
        } else if (place.isAnotherSystem()) {
            throw new UsageException("a path as a match does not go with --root or --machine");
        }
        try {
            Path path = Fs.path(word).toRealPath();
            FileType type = Stat.of(path).type();
            if (type == FileType.CHAR || type == FileType.BLOCK) {
                return ofDevice(path);
            } else if (type != FileType.FILE || !Files.isExecutable(path)) {
                throw new UsageException(
                        path
                                + " is neither a program nor a device; to read it, put --file before each file, or quote a pattern");
            }
            return ofProgram(path);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A script runs as its interpreter, under its own name. */
    private static List<Bytes> ofProgram(Path path) throws IOException {
        Matcher script = Pattern.compile("#![ \t]*+(\\S++)").matcher("");
        if (Files.isReadable(path)) {
            try (InputStream in = Files.newInputStream(path)) {
                script.reset(new String(in.readNBytes(LONGEST_FIRST_LINE), UTF_8));
            }
        }
        if (!script.lookingAt()) {
            return List.of(Bytes.of("_EXE=" + path));
        }
        byte[] command = ("_COMM=" + path.getFileName()).getBytes(UTF_8);
        Bytes named = Bytes.of(Arrays.copyOf(command, Math.min(command.length, "_COMM=".length() + LONGEST_COMMAND)));
        return Files.isSymbolicLink(Path.of(script.group(1)))
                ? List.of(named, Bytes.of("_EXE=" + script.group(1)))
                : List.of(named);
    }

    /** What the kernel has said in this boot of the device, and of those that it hangs on. */
    private static List<Bytes> ofDevice(Path path) {
        List<Bytes> matches = new ArrayList<>(List.of(Bytes.of("_BOOT_ID=" + JournalPlace.bootUnder(Path.of("/")))));
        try (Udev udev = Udev.open()) {
            Device device = udev.byFile(path)
                    .orElseThrow(() -> new IllegalStateException("the kernel knows no device " + path));
            for (Device each : Seq.of(device).concat(device.ancestors()).toList()) {
                matches.add(Bytes.of("_KERNEL_DEVICE=+" + each.subsystem() + ":" + each.sysname()));
                each.devnum()
                        .ifPresent(number -> matches.add(
                                Bytes.of("_KERNEL_DEVICE=" + (each.subsystem().equals("block") ? "b" : "c")
                                        + number.major() + ":" + number.minor())));
            }
        }
        return matches;
    }
}
