package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Cursor;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.plan.Start;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/** Narrows the cursors of a pass to what lies beyond its start. */
record Seek(List<FileCursor> cursors, Order order, boolean backwards) {
    /** Returns false if the start is a cursor whose entry is gone. */
    boolean apply(Start start) {
        if (start instanceof Start.Time time) {
            atTime(time.micros());
        } else if (start instanceof Start.AtCursor at) {
            Cursor wanted = Cursor.parse(at.cursor());
            if (!atEntry(wanted, at.included())) {
                afterLoss(wanted);
                return false;
            }
        }
        return true;
    }

    private void atTime(long micros) {
        for (FileCursor cursor : cursors) {
            Predicate<Stamp> isBeyond = each -> backwards ? each.realtime() > micros : each.realtime() >= micros;
            int at = cursor.file.isCopyOfText()
                    ? scan(cursor, isBeyond)
                    : cursor.entries.search(0, cursor.end, isBeyond);
            narrow(cursor, at, at);
        }
    }

    /** A text may be in any order, so it is read from the end at which the pass starts. */
    private int scan(FileCursor cursor, Predicate<Stamp> isBeyond) {
        int at = backwards ? cursor.end : 0;
        while (backwards && at > 0 && isBeyond.test(cursor.entries.stamp(at - 1))) {
            at--;
        }
        while (!backwards && at < cursor.end && !isBeyond.test(cursor.entries.stamp(at))) {
            at++;
        }
        return at;
    }

    /** Reading forwards goes on from {@code after}, and backwards from below {@code before}. */
    private void narrow(FileCursor cursor, int after, int before) {
        cursor.from = backwards ? cursor.from : after;
        cursor.to = backwards ? before : cursor.to;
    }

    private boolean atEntry(Cursor wanted, boolean included) {
        for (boolean copies : new boolean[] {false, true}) {
            for (FileCursor cursor : cursors) {
                int at = cursor.end == 0 ? -1 : copies ? byTimes(cursor, wanted) : byNumber(cursor, wanted);
                if (at >= 0) {
                    FileCursor original = cursor.isRewrite(at) ? cursor.firstAttempt : null;
                    new Merge(List.of(), order, backwards, _ -> {})
                            .narrow(
                                    cursors,
                                    original == null ? cursor : original,
                                    original == null ? at : original.end - 1,
                                    included);
                    return true;
                }
            }
        }
        return false;
    }

    private static int byNumber(FileCursor cursor, Cursor wanted) {
        Long seqnum = wanted.seqnum();
        if (cursor.file.isCopyOfText()) {
            return amongAll(cursor, wanted);
        } else if (seqnum == null || !cursor.file.seqnumId().equals(wanted.seqnumId())) {
            return -1;
        }
        int at = placeOfNumber(cursor, seqnum);
        if (at < cursor.end && wanted.names(cursor.entries.stamp(at))) {
            return at;
        }
        // Damage may have put the numbers out of order, so the entry is not given up without a look at each.
        boolean within = at > 0 && at < cursor.end && cursor.entries.stamp(at).seqnum() != seqnum;
        return within || cursor.file.isDamaged() ? amongAll(cursor, wanted) : -1;
    }

    private static int amongAll(FileCursor cursor, Cursor wanted) {
        for (int each = 0; each < cursor.end; each++) {
            if (wanted.names(cursor.entries.stamp(each))) {
                return each;
            }
        }
        return -1;
    }

    private static int placeOfNumber(FileCursor cursor, long seqnum) {
        if (Long.compareUnsigned(cursor.entries.stamp(cursor.end - 1).seqnum(), seqnum) < 0) {
            return cursor.end;
        }
        return Long.compareUnsigned(cursor.entries.stamp(0).seqnum(), seqnum) >= 0
                ? 0
                : cursor.entries.search(0, cursor.end, each -> Long.compareUnsigned(each.seqnum(), seqnum) >= 0);
    }

    private static int byTimes(FileCursor cursor, Cursor wanted) {
        Long realtime = wanted.realtime();
        int at = wanted.boot() == null && realtime != null
                ? cursor.entries.search(0, cursor.end, each -> each.realtime() >= realtime)
                : placeInBoot(cursor, wanted);
        for (int first = at;
                at >= 0 && at < cursor.end && cursor.entries.stamp(at).isSimultaneous(cursor.entries.stamp(first));
                at++) {
            if (wanted.names(cursor.entries.stamp(at)) || wanted.namesCopy(cursor.entries.stamp(at))) {
                return at;
            }
        }
        return -1;
    }

    /** Where the cursor's monotonic time falls in a file; -1 if that has nothing of its boot. */
    private static int placeInBoot(FileCursor cursor, Cursor wanted) {
        Long monotonic = wanted.monotonic();
        for (BootSpan span : monotonic == null ? List.<BootSpan>of() : BootSpan.all(cursor.file)) {
            if (monotonic != null && span.boot().equals(wanted.boot())) {
                return cursor.entries.search(span.first(), span.last() + 1, each -> each.monotonic() >= monotonic);
            }
        }
        return -1;
    }

    /**
     * A file of the cursor's sequence number id or boot shows its place. Any other is read whole, unless it lies wholly on the far
     * side of a date that can be believed: one that is not in the future, nor beyond all that the journal knows.
     */
    private void afterLoss(Cursor wanted) {
        long date = Objects.requireNonNullElse(wanted.realtime(), Long.MAX_VALUE);
        if (wanted.seqnumId() == null && wanted.boot() == null && date <= Calls.micros(Instant.now())) {
            atTime(date);
            return;
        }
        List<FileCursor> unrelated = new ArrayList<>();
        boolean believable = false;
        for (FileCursor cursor : cursors) {
            if (cursor.end > 0) {
                boolean related = placeRelated(cursor, wanted);
                believable |= related || cursor.entries.stamp(cursor.end - 1).realtime() > date;
                if (!related) {
                    unrelated.add(cursor);
                }
            }
        }
        if (believable && date <= Calls.micros(Instant.now())) {
            for (FileCursor cursor : unrelated) {
                long first = cursor.entries.stamp(0).realtime();
                long last = cursor.entries.stamp(cursor.end - 1).realtime();
                narrow(
                        cursor,
                        first <= last && last < date ? cursor.end : 0,
                        first <= last && first > date ? 0 : cursor.end);
            }
        }
    }

    private boolean placeRelated(FileCursor cursor, Cursor wanted) {
        Long seqnum = wanted.seqnum();
        boolean numbered = seqnum != null && cursor.file.seqnumId().equals(wanted.seqnumId());
        int at = seqnum != null && numbered ? placeOfNumber(cursor, seqnum) : placeInBoot(cursor, wanted);
        int beyond = at;
        while (!numbered
                && beyond >= 0
                && beyond < cursor.end
                && Objects.equals(
                        wanted.monotonic(), cursor.entries.stamp(beyond).monotonic())) {
            beyond++;
        }
        if (at >= 0) {
            narrow(cursor, at, beyond);
        }
        return at >= 0;
    }
}
