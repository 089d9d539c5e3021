package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.format.Index;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Values;
import dev.spelunk.systemd.internal.journal.plan.Match;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.ValuePredicate;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks a file's indexes which of its entries may pass a plan's match. */
final class IndexSearch implements Consumer<FileCursor> {
    /** Entries that are this many times fewer than their file's are quicker to test than to look up. */
    private static final int SPARSE = 32;

    private static final int WORTH_A_THREAD = 4096;

    private final Plan plan;
    private final DateRanges dates;
    private final List<FileCursor> cursors;
    private final boolean thorough;
    private final boolean matching;
    private final boolean scanning;
    private int searched;

    /** A thorough one also does what would be quicker on the entries themselves. */
    IndexSearch(Plan plan, DateRanges dates, List<FileCursor> cursors, boolean thorough) {
        this.plan = plan;
        this.dates = dates;
        this.cursors = cursors;
        this.thorough = thorough;
        this.matching = !plan.match().parts().isEmpty() && !plan.match().isAll();
        this.scanning = !plan.keep().isAll() || testsValues(plan.match());
    }

    private static boolean testsValues(Match match) {
        List<Match> parts = match instanceof Match.AllOf all
                ? all.parts()
                : match instanceof Match.AnyOf any ? any.parts() : List.of();
        boolean testsValues = match instanceof Match.Tested;
        for (Match part : parts) {
            testsValues |= testsValues(part);
        }
        return testsValues;
    }

    @Override
    public void accept(FileCursor cursor) {
        if (cursor.decided) {
            return;
        }
        if (scanning && searched > 0 && cursor.end >= WORTH_A_THREAD) {
            decideSeveral(cursor);
        }
        decide(cursor);
        searched++;
    }

    /** A search that has come this far will likely go on, so other cores take as many files again. */
    private void decideSeveral(FileCursor first) {
        Comparator<FileCursor> byDate =
                Comparator.comparingLong(cursor -> cursor.entries.stamp(0).realtime());
        List<FileCursor> due = new ArrayList<>(List.of(first));
        cursors.stream()
                .filter(cursor -> !cursor.decided && cursor.from < cursor.to && !cursor.equals(first))
                .sorted(plan.backwards() ? byDate.reversed() : byDate)
                .limit(searched)
                .forEach(due::add);
        searched += due.size() - 1;
        Cores.forEach(due, this::decide);
    }

    private void decide(FileCursor cursor) {
        if (cursor.decided) {
            return;
        }
        cursor.exact = true;
        BitSet chosen = null;
        if (matching || scanning) {
            chosen = new BitSet();
            chosen.set(cursor.from, Math.max(cursor.from, cursor.to));
            narrow(cursor, plan.match(), chosen);
            if (!plan.keep().isAll()) {
                dates.keepWithin(plan.keep(), cursor, chosen);
            }
            JournalFile.raiseFaults();
        }
        cursor.chosen = chosen;
        cursor.decided = true;
    }

    /** Takes out of {@code chosen} the entries that the index shows to fail. */
    private void narrow(FileCursor cursor, Match match, BitSet chosen) {
        if (chosen.isEmpty()) {
            return;
        } else if (match instanceof Match.AllOf all) {
            for (boolean costly : new boolean[] {false, true}) {
                for (Match part : all.parts()) {
                    if (testsValues(part) == costly) {
                        narrow(cursor, part, chosen);
                    }
                }
            }
            return;
        }
        BitSet found = new BitSet();
        boolean few = !thorough && chosen.cardinality() < cursor.end / SPARSE;
        if (!(few && (testsValues(match) || cursor.start > 0)) && gather(cursor, match, chosen, found)) {
            chosen.and(found);
        } else {
            cursor.exact = false;
        }
    }

    /** Adds to {@code found} at least those of {@code among} that pass. Returns false if the index cannot tell. */
    @SuppressWarnings("IfChainToSwitch") // linking a switch on types would show in a short command
    private boolean gather(FileCursor cursor, Match match, BitSet among, BitSet found) {
        if (match instanceof Match.Exact exact) {
            long data = cursor.file.index().find(exact.pair());
            return data == 0 || (data != Index.UNKNOWN && list(cursor, data, found));
        } else if (match instanceof Match.Tested tested) {
            return testValues(cursor, tested, found);
        } else if (match instanceof Match.AnyOf any) {
            for (Match part : any.parts()) {
                if (!gather(cursor, part, among, found)) {
                    return false;
                }
            }
            return true;
        } else if (match instanceof Match.AllOf) {
            BitSet passing = (BitSet) among.clone();
            narrow(cursor, match, passing);
            found.or(passing);
            return true;
        }
        return false;
    }

    private static boolean list(FileCursor cursor, long data, BitSet found) {
        if (cursor.file.index().count(data) == cursor.end && !cursor.file.isOnline() && !cursor.file.hasNews()) {
            found.set(0, cursor.end);
            return true;
        }
        return cursor.file.index().entries(data, found::set);
    }

    private static boolean testValues(FileCursor cursor, Match.Tested match, BitSet found) {
        Values values = cursor.file.index().values(match.field());
        Values.Filter literals = match.predicate().literals()::areIn;
        Seq<ValuePredicate.Candidate> candidates =
                Seq.<Values, ValuePredicate.Candidate>using(() -> values, each -> nextWith(each, literals), _ -> {});
        try {
            return match.predicate().passing(candidates).forEachWhile(passed -> list(cursor, passed.key(), found))
                    && values.isComplete();
        } catch (ExpressionException tooHard) {
            // The query may never get to test that value.
            return false;
        }
    }

    private static ValuePredicate.@Nullable Candidate nextWith(Values values, Values.Filter literals) {
        while (values.next()) {
            Field field = values.fieldIf(literals);
            if (field != null) {
                return new ValuePredicate.Candidate(field.value(), values.data());
            }
        }
        return null;
    }
}
