package dev.spelunk.systemd;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.entry.RawEntry;
import dev.spelunk.systemd.internal.fallback.Reader;
import dev.spelunk.systemd.internal.plan.Matches;
import dev.spelunk.systemd.internal.read.Store;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A position in a journal, to move by hand. It starts before the first entry. A move that succeeds lands on an entry;
 * one that fails, at an end, leaves it where it was.
 *
 * <p>It reads the files that were there when it was made, and so does not follow rotation. Close it; it closes with its
 * journal at the latest, and a forgotten one is reclaimed. Any thread may use it, one call at a time, and it blocks only
 * on the disk.
 */
public final class JournalCursor implements AutoCloseable {
    private static final byte[][] NO_FIELDS = {};

    private final Store store;
    private volatile Reader reader;
    private @Nullable String label;

    JournalCursor(Store store) {
        this.store = store;
        this.reader = newReader();
    }

    /** Moves to the next entry. Returns false at the end. */
    public boolean next() {
        return skip(1) != 0;
    }

    /** Moves to the previous entry. Returns false at the start. */
    public boolean previous() {
        return skip(-1) != 0;
    }

    /** Moves by {@code count} entries, backwards if it is negative. Returns how far it got, with the same sign. */
    public long skip(long count) {
        return locked(() -> {
            long moved = 0;
            boolean backwards = count < 0;
            while (moved != count && (label != null || !backwards) && reader.step(backwards)) {
                moved += Long.signum(count);
            }
            if (moved != 0) {
                remember();
            }
            return moved;
        });
    }

    /** Moves to the first entry. Returns false if there is none. */
    public boolean head() {
        return land(() -> reader.seekEnd(false), false);
    }

    /** Moves to the last entry. Returns false if there is none. */
    public boolean tail() {
        return land(() -> reader.seekEnd(true), true);
    }

    /** Moves to the first entry at or after a time, and returns false if there is none. It trusts the clock. */
    public boolean seek(Instant time) {
        long micros = Calls.microsUp(time);
        return land(() -> reader.seekTime(micros), false);
    }

    /** Moves to the first entry at or after a time since the start of a boot, and returns false if there is none. */
    public boolean seek(Id128 boot, Duration monotonicTime) {
        long micros = Calls.microsUp(monotonicTime);
        Matches ofBoot = Matches.of("_BOOT_ID", boot.toString());
        return locked(() -> {
            try (Arena arena = Arena.ofConfined()) {
                // By itself, this seek may land in another boot; and with the match, too early in this one.
                reader.narrow(ofBoot);
                MemorySegment id = boot.allocate(arena);
                reader.call("sd_journal_seek_monotonic_usec", j -> sd_journal_seek_monotonic_usec(j, id, micros));
                while (reader.step(false)) {
                    RawEntry entry = reader.read(NO_FIELDS);
                    if (entry != null && entry.monotonic() >= micros) {
                        label = entry.cursor();
                        return true;
                    }
                }
                return false;
            } finally {
                reader.widen();
                restore();
            }
        });
    }

    /**
     * Moves to the entry with this label and returns true. If that entry is gone it returns false, having moved to the
     * one that would follow it, if any.
     *
     * @throws ErrnoException if the label is malformed
     */
    public boolean seek(String label) {
        requireNonNull(label);
        return locked(() -> {
            if (reader.stepOnto(label, false)) {
                remember();
                return true;
            }
            land(() -> reader.seekCursor(label), false);
            return false;
        });
    }

    /**
     * The current entry.
     *
     * @throws IllegalStateException if the cursor is not on one yet
     * @throws ErrnoException if it is damaged
     */
    public JournalEntry entry() {
        return locked(() -> {
            String current = label();
            RawEntry raw = reader.read(null);
            if (raw == null) {
                throw new ErrnoException("sd_journal_enumerate_data", current, LibC.EBADMSG(), "the entry is damaged");
            }
            return new JournalEntry(raw);
        });
    }

    /**
     * The label of the position: the current entry's {@link JournalEntry#cursor()}.
     *
     * @throws IllegalStateException if the cursor is not on an entry yet
     */
    public String label() {
        return locked(() -> {
            if (label == null) {
                throw new IllegalStateException("the cursor is not on an entry: move it first");
            }
            return label;
        });
    }

    /** Whether the current entry has this label. Use it rather than comparing labels, since an entry can have several. */
    public boolean isAt(String label) {
        requireNonNull(label);
        return locked(() -> this.label != null && reader.isAt(label));
    }

    /** Its {@code sd_journal *}, for the raw layer. It is valid until the next call on this cursor, or its close. */
    public MemorySegment handle() {
        return locked(() -> reader.handle().pointer());
    }

    /** Closes its files, and leaves the journal open. */
    @Override
    public void close() {
        reader.close();
    }

    Optional<String> catalog() {
        return reader.handle()
                .use(journal -> Calls.text("sd_journal_get_catalog", "", out -> sd_journal_get_catalog(journal, out)));
    }

    private Reader newReader() {
        return new Reader(store.root(), "the journal cursor", store.location());
    }

    private boolean land(Runnable seek, boolean backwards) {
        return locked(() -> {
            boolean landed = false;
            try {
                seek.run();
                landed = reader.step(backwards);
                return landed;
            } finally {
                if (landed) {
                    remember();
                } else {
                    restore();
                }
            }
        });
    }

    private void remember() {
        RawEntry current = reader.read(NO_FIELDS);
        label = current == null ? label : current.cursor();
    }

    private void restore() {
        if (label == null) {
            reader.seekEnd(false);
        } else if (!reader.stepOnto(label, false)) {
            reader.seekCursor(label);
            boolean onEntry = reader.step(false) || reader.step(true);
            label = null;
            if (onEntry) {
                remember();
            }
        }
    }

    private <R> R locked(Supplier<R> body) {
        return store.root().use(_ -> {
            reader.requireOpen();
            if (reader.isUndermined()) {
                reader.close();
                reader = newReader();
                restore();
            }
            return body.get();
        });
    }
}
