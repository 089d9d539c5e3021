package dev.spelunk.systemd.internal.read;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Where a journal is. Every reader opens it afresh. */
public sealed interface Location {
    /** libsystemd opens no more than these for one journal. */
    int MOST_FILES = 7168;

    /** Returns a new {@code sd_journal *}. */
    MemorySegment open();

    /** The files that opening would try, with each folder that cannot be listed in place of its files. */
    List<Path> candidates();

    /** The machine's own journal, or that of one of its namespaces. */
    record Local(@Nullable String namespace, int flags) implements Location {
        @Override
        public MemorySegment open() {
            int local = flags | SD_JOURNAL_LOCAL_ONLY();
            if (namespace == null) {
                return complete(call("sd_journal_open", "", (out, _) -> sd_journal_open(out, local)), this);
            }
            Opener opener = (out, arena) -> sd_journal_open_namespace(out, CStrings.allocate(arena, namespace), local);
            return complete(call("sd_journal_open_namespace", namespace, opener), this);
        }

        @Override
        public List<Path> candidates() {
            String suffix = namespace == null ? "" : "." + namespace;
            List<Path> found = new ArrayList<>();
            collect(Path.of("/run/log/journal"), name -> isIdFolder(name, suffix), flags, found);
            if ((flags & SD_JOURNAL_RUNTIME_ONLY()) == 0) {
                String own = machineId() + suffix;
                collect(Path.of("/var/log/journal"), own::equals, flags, found);
            }
            return found;
        }

        private static String machineId() {
            try {
                return Id128.machine().toString();
            } catch (ErrnoException none) {
                return "";
            }
        }

        @Override
        public String toString() {
            return "the local journal";
        }
    }

    /** The journal files in a folder, and in those of its subfolders that are named after a machine id. */
    record Folder(Path path, int flags) implements Location {
        @Override
        public MemorySegment open() {
            Opener opener = (out, arena) -> sd_journal_open_directory(out, CStrings.allocate(arena, path), flags);
            return complete(call("sd_journal_open_directory", path, opener), this);
        }

        @Override
        public List<Path> candidates() {
            List<Path> found = new ArrayList<>();
            collect(path, name -> isIdFolder(name, ""), flags, found);
            return found;
        }

        @Override
        public String toString() {
            return path.toString();
        }
    }

    /** These files and no others. */
    record Named(List<Path> candidates) implements Location {
        @Override
        public MemorySegment open() {
            Opener opener = (out, arena) -> sd_journal_open_files(out, CStrings.allocateArray(arena, candidates), 0);
            try {
                return call("sd_journal_open_files", this, opener);
            } catch (ErrnoException failure) {
                if (candidates.size() == 1) {
                    throw failure;
                }
                // The library does not say which file it was.
                throw refusals().stream().findFirst().orElse(failure);
            }
        }

        @Override
        public String toString() {
            return candidates.getFirst() + (candidates.size() == 1 ? "" : " and " + (candidates.size() - 1) + " more");
        }
    }

    /** One of the functions that store a new journal. */
    interface Opener {
        int open(MemorySegment out, Arena arena);
    }

    /** Why each candidate that cannot be read cannot, and whether there are too many. */
    default List<ErrnoException> refusals() {
        List<ErrnoException> refusals = new ArrayList<>();
        List<Path> files = candidates();
        for (Path file : files) {
            try {
                sd_journal_close(new Named(List.of(file)).open());
            } catch (ErrnoException refusal) {
                refusals.add(refusal);
            }
        }
        int readable = files.size() - refusals.size();
        if (readable > MOST_FILES) {
            String hint = "only " + MOST_FILES + " of its " + readable + " files are read";
            refusals.add(new ErrnoException("sd_journal_open", toString(), LibC.ETOOMANYREFS(), hint));
        }
        return List.copyOf(refusals);
    }

    /**
     * Throws unless a few descriptors are still to be had. When they run out during a scan of folders, libsystemd leaves
     * files out and reports success.
     */
    static void requireSpareDescriptors(Object subject) {
        int[] spare = new int[3];
        Arrays.setAll(spare, _ -> LibC.eventfd(0, LibC.EFD_CLOEXEC()));
        boolean enough = true;
        for (int descriptor : spare) {
            enough &= descriptor >= 0 && LibC.close(descriptor) == 0;
        }
        if (!enough) {
            throw new ErrnoException("sd_journal_open", subject.toString(), LibC.EMFILE(), hint(LibC.EMFILE()));
        }
    }

    private static MemorySegment complete(MemorySegment journal, Location location) {
        try {
            requireSpareDescriptors(location);
            return journal;
        } catch (ErrnoException failure) {
            sd_journal_close(journal);
            throw failure;
        }
    }

    private static MemorySegment call(String name, Object subject, Opener opener) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            int result = opener.open(out, arena);
            if (result < 0) {
                throw new ErrnoException(name, subject.toString(), -result, hint(-result));
            }
            return out.get(C_POINTER, 0);
        }
    }

    private static String hint(int errno) {
        if (errno == LibC.EACCES()) {
            return "the groups 'systemd-journal' and 'adm' may read the system's journal";
        } else if (errno == LibC.ENODATA()) {
            return "it is truncated, or not a journal file";
        } else if (errno == LibC.EBADMSG() || errno == LibC.EBADFD()) {
            return "it is not a journal file, or its header is damaged";
        } else if (errno == LibC.EPROTONOSUPPORT()) {
            return "it uses a feature that the installed libsystemd lacks";
        }
        return errno == LibC.EMFILE() ? "a reader needs a descriptor for each journal file" : "";
    }

    private static void collect(Path folder, Predicate<String> enter, int flags, List<Path> found) {
        try (DirectoryStream<Path> children = Files.newDirectoryStream(folder)) {
            for (Path child : children) {
                String name = String.valueOf(child.getFileName());
                if (isWanted(name, flags)) {
                    found.add(child);
                } else if (enter.test(name)) {
                    collect(child, _ -> false, flags, found);
                }
            }
        } catch (AccessDeniedException denied) {
            found.add(folder);
        } catch (IOException | DirectoryIteratorException absent) {
            // What is not there hides nothing.
        }
    }

    private static boolean isIdFolder(String name, String suffix) {
        int digits = name.length() - suffix.length();
        return digits == 32 && name.endsWith(suffix) && name.chars().limit(32).allMatch(HexFormat::isHexDigit);
    }

    private static boolean isWanted(String name, int flags) {
        boolean system = (flags & SD_JOURNAL_SYSTEM()) != 0;
        boolean user = (flags & SD_JOURNAL_CURRENT_USER()) != 0;
        return (name.endsWith(".journal") || name.endsWith(".journal~"))
                && ((!system && !user)
                        || (system && belongsTo(name, "system"))
                        || (user && belongsTo(name, "user-" + Integer.toUnsignedString(LibC.getuid()))));
    }

    private static boolean belongsTo(String name, String owner) {
        return name.startsWith(owner + ".") || name.startsWith(owner + "@");
    }
}
