package dev.spelunk.systemd.internal.journal.format;

import dev.spelunk.systemd.internal.journal.input.Content;
import dev.spelunk.systemd.internal.journal.input.Temporary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The mapped files of one journal, kept from one run to the next. Mapping takes system calls and page faults, and the
 * JVM stops every thread once for each file that is unmapped. A mapping shows what is written to its file later, so it
 * serves until the file's size changes.
 */
public final class Mappings implements AutoCloseable {
    /** A file as it was when it was mapped. The date counts only for one that was decompressed. */
    private record Kept(Opened opened, long size, FileTime modified) {
        boolean isCurrent(BasicFileAttributes file) {
            return opened.origin() == Opened.Origin.FILE
                    ? file.size() == opened.bytes().size
                    : file.size() == size && file.lastModifiedTime().equals(modified);
        }
    }

    private final Map<Object, Kept> byIdentity = new HashMap<>();
    // What came as a stream or as text, under a made-up path.
    private final Map<Path, Opened> copies = new HashMap<>();

    /** Keeps a journal file that comes as a stream. */
    public void add(Path name, Content content) {
        keep(name, Decompressed.of(name, new Object(), content, Temporary.LARGEST));
    }

    /** Keeps the entries that a writer has taken, in place of any earlier ones of this name. */
    public void add(Path name, CopyWriter entries) {
        keep(name, new Opened(new Object(), entries.finish(), Opened.Origin.TEXT, null));
    }

    private synchronized void keep(Path name, Opened copy) {
        Opened before = copies.put(name, copy);
        if (before != null) {
            before.close();
        }
    }

    /** The bytes of a file, which the caller closes. */
    synchronized Opened open(Path path) {
        Opened copy = copies.get(path);
        if (copy != null) {
            return copy.share();
        }
        BasicFileAttributes file = attributes(path);
        Kept known = file == null ? null : byIdentity.get(file.fileKey());
        if (file != null && known != null && known.isCurrent(file)) {
            return known.opened.share();
        }
        Opened opened = Opened.of(path);
        forget(opened.identity());
        if (opened.isCompressed()) {
            opened.close();
            try (Content content = Content.open(path)) {
                opened = Decompressed.of(path, opened.identity(), content, room());
            }
        }
        if (file != null) {
            byIdentity.put(opened.identity(), new Kept(opened.share(), file.size(), file.lastModifiedTime()));
        }
        return opened;
    }

    static @Nullable BasicFileAttributes attributes(Path path) {
        try {
            return Files.readAttributes(path, BasicFileAttributes.class);
        } catch (IOException gone) {
            return null;
        }
    }

    private long room() {
        long room = Temporary.LARGEST;
        for (Kept each : byIdentity.values()) {
            room -= each.opened.origin() == Opened.Origin.FILE ? 0 : each.opened.bytes().size;
        }
        return room;
    }

    /** Lets go of one file. It stays mapped for the runs that still read it. */
    public synchronized void forget(Object identity) {
        Kept known = byIdentity.remove(identity);
        if (known != null) {
            known.opened.close();
        }
    }

    /** Lets go of every file but these. */
    public synchronized void keepOnly(Set<Object> identities) {
        for (Object identity : List.copyOf(byIdentity.keySet())) {
            if (!identities.contains(identity)) {
                forget(identity);
            }
        }
    }

    @Override
    public synchronized void close() {
        keepOnly(Set.of());
        for (Opened copy : copies.values()) {
            copy.close();
        }
        copies.clear();
    }
}
