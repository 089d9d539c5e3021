package dev.spelunk.systemd.internal;

import dev.spelunk.libc.ErrnoException;

/** What the installed libsystemd is, for the few places where we do as its journalctl does. Asking loads it. */
public final class Installed {
    private static final boolean PRESENT = loads();

    private Installed() {}

    public static boolean isPresent() {
        return PRESENT;
    }

    /** Whether it is there, and of version 254 or later. */
    public static boolean isRecent() {
        return PRESENT && Library.LOADER.has("sd_journal_get_seqnum");
    }

    private static boolean loads() {
        try {
            Library.load();
            return true;
        } catch (ErrnoException notInstalled) {
            return false;
        }
    }
}
