package dev.spelunk.systemd.internal.print;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.internal.entry.RawEntry;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code __SEQNUM} and {@code __SEQNUM_ID}, which journalctl prints from 254 on. We follow the installed one. */
final class SequenceNumbers {
    private static final boolean PRINTED = !isInstalledVersionOlder();
    private static final Pattern CURSOR = Pattern.compile("s=(\\p{XDigit}+);i=(\\p{XDigit}+)");

    private SequenceNumbers() {}

    /** Prints an entry's number and its id, each after its label, if they are to be printed. */
    static void print(RawEntry entry, Output out, String numberLabel, String idLabel) {
        if (PRINTED) {
            Matcher cursor = CURSOR.matcher(entry.cursor());
            if (cursor.lookingAt()) {
                String number = Long.toUnsignedString(Long.parseUnsignedLong(cursor.group(2), 16));
                out.put(numberLabel + number + idLabel + cursor.group(1));
            }
        }
    }

    private static boolean isInstalledVersionOlder() {
        try {
            return !Library.LOADER.has("sd_journal_get_seqnum");
        } catch (ErrnoException notInstalled) {
            return false;
        }
    }
}
