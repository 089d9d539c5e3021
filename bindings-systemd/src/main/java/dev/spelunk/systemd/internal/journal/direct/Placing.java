package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Label;
import dev.spelunk.systemd.internal.journal.plan.Start;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Narrows the lanes of a pass to what lies beyond its start. */
record Placing(List<Lane> lanes, Order order, boolean backwards) {
    /** Returns false if the start is a cursor whose entry is gone. */
    boolean apply(Start start) {
        if (start instanceof Start.Time time) {
            atTime(time.micros());
        } else if (start instanceof Start.Cursor cursor) {
            Label label = Label.parse(cursor.label());
            if (!atEntry(label, cursor.included())) {
                afterLoss(label);
                return false;
            }
        }
        return true;
    }

    private void atTime(long micros) {
        for (Lane lane : lanes) {
            int at = lane.entries.search(
                    0, lane.end, each -> backwards ? each.realtime() > micros : each.realtime() >= micros);
            narrow(lane, at, at);
        }
    }

    /** Reading forwards goes on from {@code after}, and backwards from below {@code before}. */
    private void narrow(Lane lane, int after, int before) {
        lane.from = backwards ? lane.from : after;
        lane.to = backwards ? before : lane.to;
    }

    private boolean atEntry(Label label, boolean included) {
        for (boolean copies : new boolean[] {false, true}) {
            for (Lane lane : lanes) {
                int at = lane.end == 0 ? -1 : copies ? byTimes(lane, label) : byNumber(lane, label);
                if (at >= 0) {
                    new Merge(List.of(), order, backwards, _ -> {}).narrow(lanes, lane, at, included);
                    return true;
                }
            }
        }
        return false;
    }

    private static int byNumber(Lane lane, Label label) {
        Long seqnum = label.seqnum();
        if (seqnum == null || !lane.file.series().equals(label.series())) {
            return -1;
        }
        int at = placeOfNumber(lane, seqnum);
        if (at < lane.end && label.names(lane.entries.stamp(at))) {
            return at;
        }
        // Damage may have put the numbers out of order, so the entry is not given up without a look at each.
        boolean within = at > 0 && at < lane.end && lane.entries.stamp(at).seqnum() != seqnum;
        for (int each = 0; (within || lane.file.isDamaged()) && each < lane.end; each++) {
            if (label.names(lane.entries.stamp(each))) {
                return each;
            }
        }
        return -1;
    }

    private static int placeOfNumber(Lane lane, long seqnum) {
        if (Long.compareUnsigned(lane.entries.stamp(lane.end - 1).seqnum(), seqnum) < 0) {
            return lane.end;
        }
        return Long.compareUnsigned(lane.entries.stamp(0).seqnum(), seqnum) >= 0
                ? 0
                : lane.entries.search(0, lane.end, each -> Long.compareUnsigned(each.seqnum(), seqnum) >= 0);
    }

    private static int byTimes(Lane lane, Label label) {
        Long realtime = label.realtime();
        int at = label.boot() == null && realtime != null
                ? lane.entries.search(0, lane.end, each -> each.realtime() >= realtime)
                : placeInBoot(lane, label);
        for (int first = at;
                at >= 0 && at < lane.end && lane.entries.stamp(at).isSimultaneous(lane.entries.stamp(first));
                at++) {
            if (label.names(lane.entries.stamp(at)) || label.namesCopy(lane.entries.stamp(at))) {
                return at;
            }
        }
        return -1;
    }

    /** Where the label's monotonic time falls in a file; -1 if that has nothing of its boot. */
    private static int placeInBoot(Lane lane, Label label) {
        Long monotonic = label.monotonic();
        for (BootSpan span : monotonic == null ? List.<BootSpan>of() : BootSpan.all(lane.file)) {
            if (monotonic != null && span.boot().equals(label.boot())) {
                return lane.entries.search(span.first(), span.last() + 1, each -> each.monotonic() >= monotonic);
            }
        }
        return -1;
    }

    /**
     * A file of the cursor's series or boot shows its place. Any other is read whole, unless it lies wholly on the far
     * side of a date that can be believed: one that is not in the future, nor beyond all that the journal knows.
     */
    private void afterLoss(Label label) {
        long date = Objects.requireNonNullElse(label.realtime(), Long.MAX_VALUE);
        if (label.series() == null && label.boot() == null && date <= Calls.micros(Instant.now())) {
            atTime(date);
            return;
        }
        List<Lane> unrelated = new ArrayList<>();
        boolean believable = false;
        for (Lane lane : lanes) {
            if (lane.end > 0) {
                boolean related = placeRelated(lane, label);
                believable |= related || lane.entries.stamp(lane.end - 1).realtime() > date;
                if (!related) {
                    unrelated.add(lane);
                }
            }
        }
        if (believable && date <= Calls.micros(Instant.now())) {
            for (Lane lane : unrelated) {
                long first = lane.entries.stamp(0).realtime();
                long last = lane.entries.stamp(lane.end - 1).realtime();
                narrow(lane, first <= last && last < date ? lane.end : 0, first <= last && first > date ? 0 : lane.end);
            }
        }
    }

    private boolean placeRelated(Lane lane, Label label) {
        Long seqnum = label.seqnum();
        boolean numbered = seqnum != null && lane.file.series().equals(label.series());
        int at = seqnum != null && numbered ? placeOfNumber(lane, seqnum) : placeInBoot(lane, label);
        int beyond = at;
        while (!numbered
                && beyond >= 0
                && beyond < lane.end
                && Objects.equals(label.monotonic(), lane.entries.stamp(beyond).monotonic())) {
            beyond++;
        }
        if (at >= 0) {
            narrow(lane, at, beyond);
        }
        return at >= 0;
    }
}
