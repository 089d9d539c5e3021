package dev.spelunk.systemd.internal.journal.source;

import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Where the files of a journal are. Every reading looks afresh. */
public interface Location {
    /** libsystemd opens no more than these for one journal. */
    int MOST_FILES = 7168;

    Path RUNTIME = Path.of("/run/log/journal");

    /** The files that opening would try, with each folder that cannot be listed in place of its files. */
    default List<Path> candidates() {
        return look(_ -> {});
    }

    /** As {@link #candidates()}. Each folder, there or not, is given to {@code visit} before it is listed. */
    List<Path> look(Consumer<Path> visit);

    /** Whether its files were given by name. Then no other file can join them, and each has to be readable. */
    default boolean isFixed() {
        return false;
    }

    /** Returns a new {@code sd_journal *} on these files. */
    MemorySegment openInLibsystemd();
}
