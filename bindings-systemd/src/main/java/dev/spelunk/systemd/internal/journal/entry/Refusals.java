package dev.spelunk.systemd.internal.journal.entry;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.nio.file.Path;

/** The words in which every reader refuses a file. */
public final class Refusals {
    public static final String GROUPS = "the groups 'systemd-journal' and 'adm' may read the system's journal";
    public static final String TRUNCATED = "it is truncated, or not a journal file";
    public static final String DAMAGED = "it is not a journal file, or its header is damaged";
    public static final String INOTIFY = "following takes descriptors, and one of fs.inotify.max_user_instances";

    private Refusals() {}

    public static ErrnoException denied(Path path) {
        return new ErrnoException("open", path.toString(), LibC.EACCES(), GROUPS);
    }
}
