package dev.spelunk.systemd.internal.journal.open;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.internal.journal.entry.Refusals;
import dev.spelunk.systemd.internal.journal.library.LibraryOpening;
import dev.spelunk.systemd.internal.journal.source.Location;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The three kinds of {@link Location}. */
public final class Locations {
    private Locations() {}

    /**
     * The journal of the system under a root folder.
     *
     * @param namespace empty for the usual one, {@code *} for all, or a name; with {@code +} in front, the usual one too
     */
    public record Local(Path root, String namespace, Set<Journal.Scope> scopes) implements Location {
        @Override
        public List<Path> look(Consumer<Path> visit) {
            Search search = new Search(scopes, visit);
            search.collect(root.resolve("run/log/journal"), this::isInNamespace);
            if (!scopes.contains(Journal.Scope.RUNTIME_ONLY)) {
                String machine = takesAnyMachine() ? "" : machineId();
                search.collect(
                        root.resolve("var/log/journal"), name -> name.startsWith(machine) && isInNamespace(name));
                if (takesAnyMachine()) {
                    search.collect(root.resolve("var/log/journal/remote"), this::isInNamespace);
                }
            }
            return search.found;
        }

        @Override
        public MemorySegment openInLibsystemd() {
            Set<Journal.Scope> owners = Search.withImplied(scopes);
            return isForeign() ? LibraryOpening.root(root, owners) : LibraryOpening.local(namespace, owners);
        }

        public boolean isForeign() {
            return root.getNameCount() > 0;
        }

        private boolean takesAnyMachine() {
            return isForeign() || scopes.contains(Journal.Scope.OTHER_MACHINES);
        }

        private boolean isInNamespace(String folder) {
            if (namespace.equals("*")) {
                return isIdFolder(folder, folder.contains(".") ? folder.substring(folder.indexOf('.')) : "");
            }
            return namespace.startsWith("+")
                    ? isIdFolder(folder, "") || isIdFolder(folder, "." + namespace.substring(1))
                    : isIdFolder(folder, namespace.isEmpty() ? "" : "." + namespace);
        }

        private static String machineId() {
            try {
                String id =
                        Files.readString(Path.of("/etc/machine-id"), ISO_8859_1).strip();
                return id.isEmpty() ? "none" : id;
            } catch (IOException none) {
                return "none";
            }
        }

        @Override
        public String toString() {
            return isForeign() ? "the journal under " + root : "the local journal";
        }
    }

    /** The journal files in a folder, and in those of its subfolders that are named after a machine id. */
    public record Folder(Path path, Set<Journal.Scope> scopes) implements Location {
        @Override
        public List<Path> look(Consumer<Path> visit) {
            Search search = new Search(scopes, visit);
            search.collect(path, name -> isIdFolder(name, ""));
            return search.found;
        }

        @Override
        public MemorySegment openInLibsystemd() {
            return LibraryOpening.folder(path, Search.withImplied(scopes));
        }

        public void requireListable() {
            if (!Files.isDirectory(path) || !Files.isReadable(path)) {
                throw Stat.of(path).type() == FileType.DIR
                        ? Refusals.denied(path)
                        : new ErrnoException("opendir", path.toString(), LibC.ENOTDIR());
            }
        }

        @Override
        public String toString() {
            return path.toString();
        }
    }

    /** These files and no others. */
    public record Named(List<Path> files) implements Location {
        @Override
        public List<Path> look(Consumer<Path> visit) {
            return files;
        }

        @Override
        public boolean isFixed() {
            return true;
        }

        @Override
        public MemorySegment openInLibsystemd() {
            return LibraryOpening.files(files);
        }

        @Override
        public String toString() {
            return files.getFirst() + (files.size() == 1 ? "" : " and " + (files.size() - 1) + " more");
        }
    }

    private static boolean isIdFolder(String name, String suffix) {
        int digits = name.length() - suffix.length();
        return digits == 32 && name.endsWith(suffix) && name.chars().limit(32).allMatch(HexFormat::isHexDigit);
    }
}
