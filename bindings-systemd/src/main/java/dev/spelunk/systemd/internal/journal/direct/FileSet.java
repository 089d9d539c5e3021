package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Mappings;
import dev.spelunk.systemd.internal.journal.source.Location;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The open files of one reading, as of one moment. It refers to no owner, so that a forgotten one can be reclaimed. */
final class FileSet implements AutoCloseable {
    // A descriptor lets us see a file grow after rotation has renamed or deleted it. Only so many are kept.
    private static final int DESCRIPTORS_FOR_ONLINE = 128;
    private static final int DESCRIPTORS_FOR_IDLE = 32;
    private static final int ATTEMPTS = 16;

    private final Location location;
    private final boolean live;
    private final Mappings mappings;
    private final Map<Object, JournalFile> byIdentity = new HashMap<>();
    private final Set<JournalFile> deleted = new HashSet<>();
    private final List<JournalFile> files = new ArrayList<>();
    private final List<ErrnoException> refusals = new ArrayList<>();
    private final List<ErrnoException> warnings = new ArrayList<>();
    private List<Path> newerFiles = List.of();
    private int descriptors;

    FileSet(Location location, boolean live, Mappings mappings) {
        this.mappings = mappings;
        this.location = location;
        this.live = live;
    }

    /** The files, in the order in which they lead a {@link Merge}: those under /run, and then as if at random. */
    List<JournalFile> files() {
        return files;
    }

    List<ErrnoException> refusals() {
        return refusals;
    }

    /** The files that are left out because their format is unknown here. */
    List<Path> newerFiles() {
        return newerFiles;
    }

    boolean isDeleted(JournalFile file) {
        return deleted.contains(file);
    }

    static boolean isVolatile(JournalFile file) {
        return file.path().startsWith(Location.RUNTIME);
    }

    /**
     * Opens the files that are new, and brings all up to date. A writer goes on meanwhile, from file to file; so this
     * looks until nothing has changed, lest an entry be seen without one that was written before it.
     */
    void rescan(Consumer<Path> visit) {
        List<Path> paths = location.look(visit);
        for (int attempt = 1; ; attempt++) {
            boolean whole = adopt(paths);
            settle();
            List<Path> again = location.look(visit);
            if ((whole && again.equals(paths)) || attempt == ATTEMPTS) {
                break;
            }
            paths = again;
        }
        files.sort(FileSet::byRank);
        Set<Object> present = new HashSet<>(byIdentity.keySet());
        for (JournalFile file : deleted) {
            present.remove(file.identity());
        }
        mappings.keepOnly(present);
    }

    private static int byRank(JournalFile a, JournalFile b) {
        int order = Boolean.compare(isVolatile(b), isVolatile(a));
        order = order != 0 ? order : Long.compare(a.id().low() << 8, b.id().low() << 8);
        return order != 0 ? order : a.path().compareTo(b.path());
    }

    /** Takes in the entries that have been added to the open files. Returns whether there were any. */
    boolean settle() {
        for (int attempt = 0; ; attempt++) {
            boolean changed = false;
            for (JournalFile file : files) {
                if (file.hasNews() && file.isIntact()) {
                    file.refresh(live);
                    changed = true;
                }
            }
            if (!changed || attempt == ATTEMPTS * ATTEMPTS) {
                return attempt > 0;
            }
        }
    }

    /** Returns false if a file vanished between the listing and the opening. */
    private boolean adopt(List<Path> paths) {
        boolean whole = true;
        boolean first = byIdentity.isEmpty();
        List<Path> newer = newerFiles;
        newerFiles = new ArrayList<>();
        refusals.clear();
        deleted.addAll(files);
        for (Path path : paths) {
            JournalFile known = first ? null : byIdentity.get(JournalFile.identityOf(path));
            if (known != null) {
                known.movedTo(path);
                deleted.remove(known);
            } else if (first || !location.isFixed() || newer.contains(path)) {
                whole &= open(path);
            }
        }
        return whole;
    }

    private boolean open(Path path) {
        JournalFile file;
        try {
            file = JournalFile.open(path, live, mappings);
        } catch (ErrnoException refusal) {
            int errno = refusal.errno();
            boolean exhausted = errno == LibC.EMFILE() || errno == LibC.ENFILE() || errno == LibC.ENOMEM();
            if (errno == LibC.EPROTONOSUPPORT()) {
                newerFiles.add(path);
            } else if (exhausted || location.isFixed()) {
                throw refusal;
            }
            refusals.add(refusal);
            return errno != LibC.ENOENT() || Files.isSymbolicLink(path);
        }
        if (byIdentity.putIfAbsent(file.identity(), file) != null) {
            file.close();
            return true;
        }
        files.add(file);
        int allowed = file.isOnline() ? DESCRIPTORS_FOR_ONLINE : live && !file.isArchived() ? DESCRIPTORS_FOR_IDLE : 0;
        if (descriptors < allowed) {
            file.keepDescriptor();
            descriptors += file.hasDescriptor() ? 1 : 0;
        }
        return true;
    }

    /** Closes the descriptors of the files that will not grow any more. */
    void trim() {
        for (JournalFile file : files) {
            if (file.hasDescriptor() && file.isArchived() && !file.hasNews()) {
                file.refresh(live);
                file.dropDescriptor();
                descriptors--;
            }
        }
    }

    void remove(JournalFile file) {
        descriptors -= file.hasDescriptor() ? 1 : 0;
        files.remove(file);
        deleted.remove(file);
        byIdentity.remove(file.identity());
        mappings.forget(file.identity());
        file.close();
    }

    /**
     * Answers for a file that is no longer intact. A vacuum wipes what it deletes, which is only worth a warning, and
     * only if something was yet to be read. Any other cut is returned, to be thrown.
     */
    @Nullable
    ErrnoException lose(JournalFile file, boolean unread) {
        if (file.identity().equals(JournalFile.identityOf(file.path()))) {
            return JournalFile.cut(file.path());
        } else if (unread) {
            warn(new ErrnoException(
                    "read",
                    file.path().toString(),
                    LibC.ESTALE(),
                    "it was vacuumed, perhaps before all of it was read"));
        }
        return null;
    }

    /** Does work that may be done again, and does it again without the files that are cut or vacuumed meanwhile. */
    <R> R despiteLosses(Supplier<R> work, Runnable dropLost) {
        while (true) {
            try {
                R result = work.get();
                JournalFile.raiseFaults();
                return result;
            } catch (InternalError | IndexOutOfBoundsException fault) {
                if (files.stream().allMatch(JournalFile::isIntact)) {
                    throw fault;
                }
                dropLost.run();
            }
        }
    }

    /** Lets go of the files that have been vacuumed, and throws for one that has been cut. */
    void dropLost() {
        for (JournalFile file : List.copyOf(files)) {
            if (!file.isIntact()) {
                ErrnoException cut = lose(file, true);
                if (cut != null) {
                    throw cut;
                }
                remove(file);
            }
        }
    }

    void warn(ErrnoException warning) {
        warnings.add(warning);
    }

    /** Keeps the damage that a file has noted, unless that is just what a cut looks like. */
    void collectDamage(JournalFile file) {
        ErrnoException damage = file.takeDamage();
        if (damage != null && file.isIntact()) {
            warn(damage);
        }
    }

    void collectDamage() {
        for (JournalFile file : files) {
            collectDamage(file);
        }
    }

    List<ErrnoException> takeWarnings() {
        List<ErrnoException> taken = warnings.isEmpty() ? List.of() : List.copyOf(warnings);
        warnings.clear();
        return taken;
    }

    @Override
    public void close() {
        for (JournalFile file : files) {
            file.close();
        }
        files.clear();
    }
}
