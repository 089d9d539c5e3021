package dev.spelunk.systemd;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Criterion;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Cursor;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.library.Reader;
import dev.spelunk.systemd.internal.journal.open.Store;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Pass;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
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
    private final Store store;
    private final Handle handle;
    private final EntrySource source;
    private @Nullable RawEntry current;
    // The entries beyond the current one in the direction of the last move, if that is still known.
    private @Nullable Pass pass;
    private boolean backwards;
    private @Nullable Reader raw;

    JournalCursor(Store store) {
        this.store = store;
        this.source = store.open(false);
        this.handle = store.root().child("the journal cursor", pointer -> pointer, _ -> {});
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
            while (moved != count && (current != null || count > 0) && step(count < 0)) {
                moved += Long.signum(count);
            }
            return moved;
        });
    }

    /** Moves to the first entry. Returns false if there is none. */
    public boolean head() {
        return land(Plan.of(false));
    }

    /** Moves to the last entry. Returns false if there is none. */
    public boolean tail() {
        return land(Plan.of(true));
    }

    /** Moves to the first entry at or after a time, and returns false if there is none. It trusts the clock. */
    public boolean seek(Instant time) {
        boolean landed = land(Plan.of(false).startingAt(new Start.Time(Calls.microsUp(time))));
        return locked(() -> forgetPass(landed));
    }

    /** Moves to the first entry at or after a time since the start of a boot, and returns false if there is none. */
    public boolean seek(Id128 boot, Duration monotonicTime) {
        long micros = Calls.microsUp(monotonicTime);
        Plan ofBoot = Plan.of(false)
                .startingAt(new Start.AtCursor("b=" + boot + ";m=" + Long.toHexString(micros), true))
                .narrowed(List.of(new Criterion.Test(
                        "_BOOT_ID",
                        Criterion.Relation.EQUAL,
                        requireNonNull(boot).toString())));
        return locked(() -> {
            pass = null;
            source.refresh();
            Pass entries = source.pass(ofBoot);
            for (RawEntry entry = entries.next(); entry != null; entry = entries.next()) {
                if (entry.stamp().boot().equals(boot) && entry.stamp().monotonic() >= micros) {
                    current = entry;
                    return true;
                }
            }
            return false;
        });
    }

    /**
     * Moves to the entry with this label and returns true. If that entry is gone it returns false, having moved to the
     * one that would follow it, if any.
     *
     * @throws dev.spelunk.libc.ErrnoException if the label is malformed
     */
    public boolean seek(String label) {
        Plan plan = Plan.of(false).startingAt(new Start.AtCursor(requireNonNull(label), true));
        return locked(() -> (land(plan) && requireNonNull(pass).foundStart()) || forgetPass(false));
    }

    /**
     * The current entry.
     *
     * @throws IllegalStateException if the cursor is not on one yet
     */
    public JournalEntry entry() {
        return locked(() -> {
            if (current == null) {
                throw new IllegalStateException("the cursor is not on an entry: move it first");
            }
            return new JournalEntry(current);
        });
    }

    /**
     * The label of the position: the current entry's {@link JournalEntry#cursor()}.
     *
     * @throws IllegalStateException if the cursor is not on an entry yet
     */
    public String label() {
        return entry().cursor();
    }

    /** Whether the current entry has this label. Use it rather than comparing labels, since an entry can have several. */
    public boolean isAt(String label) {
        requireNonNull(label);
        return locked(() -> current != null
                && (Cursor.parse(label).names(current.stamp())
                        || Cursor.parse(label).namesCopy(current.stamp())));
    }

    /**
     * An {@code sd_journal *} on the same entry, for the raw layer. It is valid until the next call on this cursor, or its
     * close. Moving it does not move the cursor.
     */
    public MemorySegment handle() {
        return locked(() -> {
            if (raw != null) {
                raw.close();
            }
            raw = new Reader(handle, "the journal cursor", store.location());
            if (current != null) {
                raw.stepOnto(current.cursor(), false);
            }
            return raw.handle().pointer();
        });
    }

    /** Closes its files, and leaves the journal open. */
    @Override
    public void close() {
        handle.close();
        source.close();
    }

    private boolean step(boolean back) {
        RawEntry entry = pass != null && backwards == back ? pass.next() : null;
        if (entry != null) {
            current = entry;
            return true;
        }
        Plan plan = Plan.of(back);
        return land(current == null ? plan : plan.startingAt(new Start.AtCursor(current.cursor(), false)));
    }

    private boolean land(Plan plan) {
        return locked(() -> {
            pass = null;
            source.refresh();
            Pass entries = source.pass(plan);
            RawEntry entry = entries.next();
            if (entry != null) {
                current = entry;
                pass = entries;
                backwards = plan.backwards();
            }
            return entry != null;
        });
    }

    /** A pass that did not start at an entry may differ from the one that starts at its first. */
    private boolean forgetPass(boolean result) {
        pass = null;
        return result;
    }

    private <R> R locked(Supplier<R> body) {
        return handle.use(_ -> body.get());
    }
}
