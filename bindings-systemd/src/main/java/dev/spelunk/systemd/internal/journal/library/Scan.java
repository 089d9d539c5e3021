package dev.spelunk.systemd.internal.journal.library;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.event.Readiness;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Cursor;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Refusals;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.source.Location;
import dev.spelunk.systemd.internal.journal.source.Pass;
import dev.spelunk.systemd.raw.LibSystemd;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Follows a {@link Plan} with a reader of its own. */
final class Scan implements Pass, AutoCloseable {
    // Rotated files stay open until their notices are read, so a long backlog must not put that off.
    private static final int STEPS_BETWEEN_NOTICES = 1024;

    private final Handle lock;
    private final Location location;
    private final Plan plan;
    private final Matches matches;
    private final byte @Nullable [][] prefixes;
    private final boolean timed;
    private final @Nullable Epoll notices;
    private Reader reader;

    private @Nullable String seen;
    // The entry to start with, copied before the matches made the reader drop it.
    private @Nullable RawEntry held;
    private @Nullable RawEntry last;
    private boolean ended;
    private int steps;

    private boolean foundStart = true;

    /** With {@code notices}, it is told of new entries and files, and can be asked again after it has found nothing. */
    Scan(Handle lock, Location location, Plan plan, Matches matches, @Nullable Epoll notices) {
        this.matches = matches;
        this.lock = lock;
        this.location = location;
        this.plan = plan;
        this.prefixes = plan.prefixes();
        this.timed = !plan.keep().isAll() || !plan.until().isAll();
        this.notices = notices;
        this.ended = matches.isImpossible();
        this.reader = open(plan.start());
    }

    @Override
    public @Nullable RawEntry next() {
        if (held != null) {
            lock.requireOpen();
            last = held;
            held = null;
            return last;
        }
        while (!ended) {
            if (reader.isUndermined()) {
                reopen();
            }
            if (notices != null && ++steps % STEPS_BETWEEN_NOTICES == 0) {
                readNotices();
            }
            if (!reader.step(plan.backwards())) {
                if (notices != null && readNotices()) {
                    continue;
                }
                return null;
            }
            RawEntry entry = isWanted() ? reader.read(prefixes) : null;
            if (entry != null) {
                last = entry;
                return entry;
            }
        }
        return null;
    }

    @Override
    public boolean foundStart() {
        return foundStart;
    }

    @Override
    public boolean hasEnded() {
        return ended;
    }

    @Override
    public Optional<Duration> patience() {
        return Calls.until(reader.number("sd_journal_get_timeout", LibSystemd::sd_journal_get_timeout));
    }

    private boolean isWanted() {
        if (seen != null) {
            boolean repeated = reader.isAt(seen);
            seen = null;
            if (repeated) {
                return false;
            }
        }
        return isInRange(reader);
    }

    private boolean isInRange(Reader current) {
        if (!timed) {
            return true;
        }
        long time = current.realtime();
        ended = time >= 0 && plan.endsAt(time);
        return !ended && plan.keep().contains(time);
    }

    /** Returns whether anything has changed. */
    private boolean readNotices() {
        int change = reader.call("sd_journal_process", LibSystemd::sd_journal_process);
        if (change == SD_JOURNAL_INVALIDATE()) {
            LibraryOpening.requireSpareDescriptors(location);
            if (reader.isUnderminedAmongNewFiles()) {
                reopen();
            }
        }
        return change != SD_JOURNAL_NOP();
    }

    private void reopen() {
        reader.close();

        reader = open(last == null ? plan.start() : new Start.AtCursor(last.cursor(), false));
    }

    private Reader open(Start start) {
        return Opening.setUp(new Reader(lock, "the journal", location), opened -> {
            if (notices != null) {
                // A file that is deleted before this call would stay open for good.
                notices.watch(opened.handle().watch(descriptor(opened)), Epoll.Trigger.LEVEL, Readiness.READ);
            }
            place(opened, start);
            opened.narrow(matches);
        });
    }

    private int descriptor(Reader opened) {
        try {
            int descriptor = opened.call("sd_journal_get_fd", LibSystemd::sd_journal_get_fd);
            LibraryOpening.requireSpareDescriptors(location);
            return descriptor;
        } catch (ErrnoException failure) {
            throw failure.errno() == LibC.EMFILE() ? failure.withHint(Refusals.INOTIFY) : failure;
        }
    }

    private void place(Reader opened, Start start) {
        switch (start) {
            case Start.Edge _ -> opened.seekEnd(plan.backwards());
            case Start.Time(long micros) -> opened.seekTime(micros);
            case Start.AtCursor(String cursor, boolean included) -> {
                // The entry is looked for before any match can hide it.
                boolean found = opened.stepOnto(cursor, plan.backwards());
                seen = found || !included ? cursor : null;
                foundStart &= found;
                Long date = Cursor.parse(cursor).realtime();
                if (!found && date != null && date > Calls.micros(Instant.now())) {
                    // libsystemd would pass over every entry up to that date.
                    opened.seekEnd(plan.backwards());
                } else if (!found) {
                    opened.seekCursor(cursor);
                } else if (included && !ended && isInRange(opened)) {
                    held = opened.read(prefixes);
                }
            }
            case Start.Last _ -> throw new AssertionError("the query resolves " + start);
        }
    }

    @Override
    public void close() {
        reader.close();
    }
}
