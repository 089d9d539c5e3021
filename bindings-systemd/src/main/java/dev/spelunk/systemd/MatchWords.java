package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.fs.Fs;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads journalctl's matches: {@code FIELD=value}, {@code +}, and the path of a program or a device. */
final class MatchWords {
    private static final int LONGEST_COMMAND = 15;
    private static final int LONGEST_FIRST_LINE = 256;

    private MatchWords() {}

    static Criterion of(List<Bytes> words) {
        List<Map<String, List<Bytes>>> groups = new ArrayList<>(List.of(new LinkedHashMap<>()));
        for (Bytes match :
                words.stream().flatMap(word -> expanded(word).stream()).toList()) {
            String[] parts = new String(match.toArray(), ISO_8859_1).split("=", 2);
            if (match.toString().equals("+")) {
                groups.add(new LinkedHashMap<>());
            } else if (parts.length == 2 && parts[0].matches("(?!__)[A-Z_][A-Z0-9_]*")) {
                groups.getLast()
                        .computeIfAbsent(parts[0], _ -> new ArrayList<>())
                        .add(Bytes.of(parts[1].getBytes(ISO_8859_1)));
            } else {
                throw new IllegalArgumentException(
                        "'" + match + "' is not a match: use FIELD=value, with the field in capitals");
            }
        }
        List<Criterion> alternatives = new ArrayList<>();
        for (Map<String, List<Bytes>> group : groups) {
            if (group.isEmpty() && groups.size() > 1) {
                throw new IllegalArgumentException("+ goes between two matches");
            }
            List<Criterion> all = new ArrayList<>();
            group.forEach((name, values) -> all.add(Criterion.field(name).in(values)));
            alternatives.add(Criterion.allOf(all));
        }
        return Criterion.anyOf(alternatives);
    }

    /** The matches that a path stands for. Any other word stands for itself. */
    private static List<Bytes> expanded(Bytes word) {
        if (!word.toString().startsWith("/")) {
            return List.of(word);
        }
        try {
            Path path = Fs.path(word).toRealPath();
            Stat file = Stat.of(path);
            FileType type = file.type();
            if (type == FileType.CHAR || type == FileType.BLOCK) {
                return ofDevice(file);
            } else if (type != FileType.FILE || !Files.isExecutable(path)) {
                throw new IllegalArgumentException(path + " is neither a program nor a device");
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
    private static List<Bytes> ofDevice(Stat node) throws IOException {
        Id128 boot = Id128.parse(
                Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip());
        List<Bytes> matches = new ArrayList<>(List.of(Bytes.of("_BOOT_ID=" + boot)));
        DeviceNumber id = node.specialDevice().orElseThrow();
        String number = id.major() + ":" + id.minor();
        Path device = Path.of("/sys/dev", node.type() == FileType.BLOCK ? "block" : "char", number)
                .toRealPath();
        for (; device != null; device = device.getParent()) {
            if (Files.isSymbolicLink(device.resolve("subsystem"))) {
                String subsystem = String.valueOf(
                        Files.readSymbolicLink(device.resolve("subsystem")).getFileName());
                matches.add(Bytes.of("_KERNEL_DEVICE=+" + subsystem + ":"
                        + String.valueOf(device.getFileName()).replace('!', '/')));
                if (Files.isRegularFile(device.resolve("dev"))) {
                    matches.add(Bytes.of("_KERNEL_DEVICE=" + (subsystem.equals("block") ? "b" : "c")
                            + Files.readString(device.resolve("dev")).strip()));
                }
            }
        }
        return matches;
    }
}
