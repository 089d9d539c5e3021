package dev.spelunk.systemd.internal.journal.library;

import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.systemd.internal.journal.source.FileState;
import dev.spelunk.systemd.internal.journal.source.Location;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whether no entry of a journal is dated before the one that precedes it. Only then does a seek by time miss nothing. */
public final class ClockOrder {
    private volatile @Nullable Verdict verdict;

    private record Verdict(List<FileState> files, boolean inOrder) {}

    /** The answer is kept until a file changes; without one, and unless asked to look, it is false. */
    boolean isInOrder(Handle lock, Location location, boolean look) {
        Verdict known = verdict;
        if (known == null && !look) {
            return false;
        }
        List<FileState> files = FileState.all(location);
        if (known != null && known.files().equals(files)) {
            return known.inOrder();
        } else if (!look) {
            return false;
        }
        try (Reader reader = new Reader(lock, "the journal", location)) {
            known = new Verdict(files, skim(reader));
        }
        verdict = known;
        return known.inOrder();
    }

    private static boolean skim(Reader reader) {
        for (long before = 0; !reader.isUndermined(); ) {
            if (!reader.step(false)) {
                return true;
            }
            long time = reader.realtime();
            if (time < before) {
                break;
            }
            before = time;
        }
        return false;
    }
}
