package dev.spelunk.systemd.internal.journal.library;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.internal.journal.entry.Refusals;
import dev.spelunk.systemd.internal.journal.source.Location;
import dev.spelunk.systemd.raw.LibSystemd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Has libsystemd open a journal. */
public final class LibraryOpening {
    private LibraryOpening() {}

    /** Throws if libsystemd is missing, or cannot open the place. */
    public static void check(Location location) {
        sd_journal_close(location.openInLibsystemd());
    }

    /** This machine's journal. The namespace is given as for {@link Journal#openNamespace}, or is empty. */
    public static MemorySegment local(String namespace, Set<Journal.Scope> scopes) {
        Library.load();
        int flags = flags(scopes)
                | (scopes.contains(Journal.Scope.OTHER_MACHINES) ? 0 : SD_JOURNAL_LOCAL_ONLY())
                | (namespace.equals("*") ? LibSystemd.SD_JOURNAL_ALL_NAMESPACES() : 0)
                | (namespace.startsWith("+") ? LibSystemd.SD_JOURNAL_INCLUDE_DEFAULT_NAMESPACE() : 0);
        String name = namespace.replaceFirst("^\\+", "");
        return complete(
                namespace.isEmpty()
                        ? call("sd_journal_open", "", (out, _) -> sd_journal_open(out, flags))
                        : call(
                                "sd_journal_open_namespace",
                                name,
                                (out, arena) -> sd_journal_open_namespace(out, CStrings.allocate(arena, name), flags)),
                "the local journal");
    }

    /** The journal of the system under a folder. */
    public static MemorySegment root(Path root, Set<Journal.Scope> scopes) {
        Library.load();
        return directory(root, flags(scopes) | LibSystemd.SD_JOURNAL_OS_ROOT());
    }

    public static MemorySegment folder(Path folder, Set<Journal.Scope> scopes) {
        Library.load();
        return directory(folder, flags(scopes));
    }

    private static MemorySegment directory(Path path, int flags) {
        Opener opener = (out, arena) -> sd_journal_open_directory(out, CStrings.allocate(arena, path), flags);
        return complete(call("sd_journal_open_directory", path, opener), path);
    }

    public static MemorySegment files(List<Path> files) {
        Library.load();
        Opener opener = (out, arena) -> sd_journal_open_files(out, CStrings.allocateArray(arena, files), 0);
        try {
            return call("sd_journal_open_files", files.getFirst(), opener);
        } catch (ErrnoException failure) {
            // The library does not say which file it was.
            throw files.size() == 1
                    ? failure
                    : files.stream()
                            .flatMap(file -> refusal(file).stream())
                            .findFirst()
                            .orElse(failure);
        }
    }

    /** Why libsystemd cannot read a file; empty if it can. */
    public static Optional<ErrnoException> refusal(Path file) {
        try {
            sd_journal_close(files(List.of(file)));
            return Optional.empty();
        } catch (ErrnoException refusal) {
            return Optional.of(refusal);
        }
    }

    private static int flags(Set<Journal.Scope> scopes) {
        int flags = 0;
        for (Journal.Scope scope : scopes) {
            flags |= switch (scope) {
                case SYSTEM -> SD_JOURNAL_SYSTEM();
                case CURRENT_USER -> SD_JOURNAL_CURRENT_USER();
                case RUNTIME_ONLY -> SD_JOURNAL_RUNTIME_ONLY();
                case OTHER_MACHINES -> 0;
            };
        }
        return flags;
    }

    /** One of the functions that store a new journal. */
    private interface Opener {
        int open(MemorySegment out, Arena arena);
    }

    /** Why each candidate that cannot be read cannot, and whether there are too many. */
    static List<ErrnoException> refusals(Location location) {
        List<ErrnoException> refusals = new ArrayList<>();
        List<Path> files = location.candidates();
        files.forEach(file -> refusal(file).ifPresent(refusals::add));
        int readable = files.size() - refusals.size();
        if (readable > Location.MOST_FILES) {
            String hint = "only " + Location.MOST_FILES + " of its " + readable + " files are read";
            refusals.add(new ErrnoException("sd_journal_open", location.toString(), LibC.ETOOMANYREFS(), hint));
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

    private static MemorySegment complete(MemorySegment journal, Object subject) {
        try {
            requireSpareDescriptors(subject);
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
            return Refusals.GROUPS;
        } else if (errno == LibC.ENODATA()) {
            return Refusals.TRUNCATED;
        } else if (errno == LibC.EBADMSG() || errno == LibC.EBADFD()) {
            return Refusals.DAMAGED;
        } else if (errno == LibC.EPROTONOSUPPORT()) {
            return "it uses a feature that the installed libsystemd lacks";
        }
        return errno == LibC.EMFILE() ? "a reader needs a descriptor for each journal file" : "";
    }
}
