package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.format.Index;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Values;
import dev.spelunk.systemd.internal.journal.plan.Literals;
import dev.spelunk.systemd.internal.journal.plan.Match;
import dev.spelunk.systemd.internal.journal.plan.Route;
import dev.spelunk.systemd.internal.journal.plan.Sieve;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks a file's indexes which of its entries may pass a route's match. */
final class Chooser implements Consumer<Lane> {
    /** Entries that are this many times fewer than their file's are quicker to test than to look up. */
    private static final int SPARSE = 32;

    private static final int WORTH_A_THREAD = 4096;

    private final Route route;
    private final Clocks clocks;
    private final List<Lane> lanes;
    private final boolean thorough;
    private final boolean matching;
    private final boolean sifting;
    private int searched;

    /** A thorough one also does what would be quicker on the entries themselves. */
    Chooser(Route route, Clocks clocks, List<Lane> lanes, boolean thorough) {
        this.route = route;
        this.clocks = clocks;
        this.lanes = lanes;
        this.thorough = thorough;
        this.matching = !route.match().parts().isEmpty() && !route.match().isAll();
        this.sifting = !route.keep().isAll() || sifts(route.match());
    }

    private static boolean sifts(Match match) {
        List<Match> parts = match instanceof Match.AllOf all
                ? all.parts()
                : match instanceof Match.AnyOf any ? any.parts() : List.of();
        boolean sifts = match instanceof Match.Sifted;
        for (Match part : parts) {
            sifts |= sifts(part);
        }
        return sifts;
    }

    @Override
    public void accept(Lane lane) {
        if (lane.decided) {
            return;
        }
        if (sifting && searched > 0 && lane.end >= WORTH_A_THREAD) {
            decideSeveral(lane);
        }
        decide(lane);
        searched++;
    }

    /** A search that has come this far will likely go on, so other cores take as many files again. */
    private void decideSeveral(Lane first) {
        Comparator<Lane> byDate =
                Comparator.comparingLong(lane -> lane.entries.stamp(0).realtime());
        List<Lane> due = new ArrayList<>(List.of(first));
        lanes.stream()
                .filter(lane -> !lane.decided && lane.from < lane.to && !lane.equals(first))
                .sorted(route.backwards() ? byDate.reversed() : byDate)
                .limit(searched)
                .forEach(due::add);
        searched += due.size() - 1;
        Cores.forEach(due, this::decide);
    }

    private void decide(Lane lane) {
        if (lane.decided) {
            return;
        }
        lane.exact = true;
        BitSet chosen = null;
        if (matching || sifting) {
            chosen = new BitSet();
            chosen.set(lane.from, Math.max(lane.from, lane.to));
            narrow(lane, route.match(), chosen);
            if (lane.end > 0 && lane.file.isOnline()) {
                // A writer lists an entry under its values last of all.
                chosen.set(lane.end - 1);
            }
            if (!route.keep().isAll()) {
                clocks.keepWithin(route.keep(), lane, chosen);
            }
            JournalFile.raiseFaults();
        }
        lane.chosen = chosen;
        lane.decided = true;
    }

    /** Takes out of {@code chosen} the entries that the index shows to fail. */
    private void narrow(Lane lane, Match match, BitSet chosen) {
        if (chosen.isEmpty()) {
            return;
        } else if (match instanceof Match.AllOf all) {
            for (boolean costly : new boolean[] {false, true}) {
                for (Match part : all.parts()) {
                    if (sifts(part) == costly) {
                        narrow(lane, part, chosen);
                    }
                }
            }
            return;
        }
        BitSet found = new BitSet();
        boolean few = !thorough && chosen.cardinality() < lane.end / SPARSE;
        if (!(few && (sifts(match) || lane.start > 0)) && gather(lane, match, chosen, found)) {
            chosen.and(found);
        } else {
            lane.exact = false;
        }
    }

    /** Adds to {@code found} at least those of {@code among} that pass. Returns false if the index cannot tell. */
    @SuppressWarnings("IfChainToSwitch") // linking a switch on types would show in a short command
    private boolean gather(Lane lane, Match match, BitSet among, BitSet found) {
        if (match instanceof Match.Exact exact) {
            long data = lane.file.index().find(exact.pair());
            return data == 0 || (data != Index.UNKNOWN && list(lane, data, found));
        } else if (match instanceof Match.Sifted sifted) {
            return sift(lane, sifted, found);
        } else if (match instanceof Match.AnyOf any) {
            for (Match part : any.parts()) {
                if (!gather(lane, part, among, found)) {
                    return false;
                }
            }
            return true;
        } else if (match instanceof Match.AllOf) {
            BitSet passing = (BitSet) among.clone();
            narrow(lane, match, passing);
            found.or(passing);
            return true;
        }
        return false;
    }

    private static boolean list(Lane lane, long data, BitSet found) {
        if (lane.file.index().count(data) == lane.end && !lane.file.isOnline() && !lane.file.hasNews()) {
            found.set(0, lane.end);
            return true;
        }
        return lane.file.index().entries(data, found::set);
    }

    private static boolean sift(Lane lane, Match.Sifted match, BitSet found) {
        Values values = lane.file.index().values(match.field());
        Literals literals = match.sieve().literals();
        Seq<Sieve.Candidate> candidates =
                Seq.<Values, Sieve.Candidate>using(() -> values, each -> nextWith(each, literals), _ -> {});
        try {
            return match.sieve().passing(candidates).forEachWhile(passed -> list(lane, passed.key(), found))
                    && values.isComplete();
        } catch (ExpressionException tooHard) {
            // The query may never get to test that value.
            return false;
        }
    }

    private static Sieve.@Nullable Candidate nextWith(Values values, Literals literals) {
        while (values.next()) {
            Field field = values.fieldWith(literals);
            if (field != null) {
                return new Sieve.Candidate(field.value(), values.data());
            }
        }
        return null;
    }
}
