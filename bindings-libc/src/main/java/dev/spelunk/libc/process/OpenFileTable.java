package dev.spelunk.libc.process;

import dev.spelunk.fun.Criterion;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.process.OpenFile.Kind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Reads what a process holds from its folder in {@code /proc}. */
final class OpenFileTable {
    private static final int NO_DESCRIPTOR = -1;

    private final boolean onlyDescriptors;
    private final Consumer<? super ErrnoException> onDenied;

    OpenFileTable(List<Criterion> conditions, Consumer<? super ErrnoException> onDenied) {
        this.onlyDescriptors = conditions.stream().anyMatch(OpenFileTable::needsDescriptor);
        this.onDenied = onDenied;
    }

    private static boolean needsDescriptor(Criterion condition) {
        return condition instanceof Criterion.Test(String field, Criterion.Relation relation, Object value)
                && (field.equals("fd")
                        ? value instanceof Number
                        : field.equals("kind") && relation == Criterion.Relation.EQUAL && "descriptor".equals(value));
    }

    List<OpenFile> read(int pid) {
        List<OpenFile> files = new ArrayList<>();
        if (!onlyDescriptors) {
            for (Kind kind : List.of(Kind.CWD, Kind.ROOT, Kind.EXE)) {
                link(pid, kind, NO_DESCRIPTOR, kind.name().toLowerCase(Locale.ROOT))
                        .ifPresent(files::add);
            }
            addMappings(pid, files);
        }
        for (String number : ProcFiles.descriptors(pid, onDenied)) {
            link(pid, Kind.DESCRIPTOR, Integer.parseInt(number), "fd/" + number).ifPresent(files::add);
        }
        return files;
    }

    private Optional<OpenFile> link(int pid, Kind kind, int fd, String name) {
        String link = "/proc/" + pid + "/" + name;
        return Optional.ofNullable(ProcFiles.link(link, onDenied))
                .map(target -> new OpenFile(pid, kind, fd, target, () -> Inode.behind(link)));
    }

    /** Each file once, and the program not again. A line has the range, permissions, offset, device, inode and path. */
    private void addMappings(int pid, List<OpenFile> files) {
        String maps = ProcFiles.read("/proc/" + pid + "/maps", onDenied);
        if (maps == null) {
            return;
        }
        String program = files.stream()
                .filter(OpenFile::isProgram)
                .map(OpenFile::target)
                .findFirst()
                .orElse("");
        Set<String> seen = new HashSet<>();
        for (String line : maps.split("\n", 0)) {
            int start = line.indexOf(" /") + 1;
            String path = line.substring(start).replace("\\012", "\n");
            if (start > 0 && !path.equals(program)) {
                String head = line.substring(0, start).stripTrailing();
                String inode = head.substring(head.lastIndexOf(' ') + 1);
                // A name in brackets, which a process can give to its own memory, may have a slash too.
                if (head.indexOf('[') < 0 && seen.add(inode + path)) {
                    files.add(
                            new OpenFile(pid, Kind.MAPPING, NO_DESCRIPTOR, path, () -> mapped(pid, head, inode, path)));
                }
            }
        }
    }

    /** Only root may follow the link of a mapping. Others find the file by its name, for as long as it has that. */
    private static Optional<Inode> mapped(int pid, String line, String inode, String path) {
        int dash = line.indexOf('-');
        String withoutZeros = Long.toHexString(Long.parseUnsignedLong(line, 0, dash, 16)) + "-"
                + Long.toHexString(Long.parseUnsignedLong(line, dash + 1, line.indexOf(' '), 16));
        return Inode.behind("/proc/" + pid + "/map_files/" + withoutZeros)
                .or(() -> Inode.named(pid, path).filter(named -> named.number() == Long.parseUnsignedLong(inode)));
    }
}
