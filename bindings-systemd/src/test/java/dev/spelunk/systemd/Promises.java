package dev.spelunk.systemd;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** What holds of any journal: one order, and resuming without loss or repetition. */
final class Promises {
    private Promises() {}

    /** Checks the queries, and the cursor of every {@code step}th entry. Returns the whole reading. */
    static List<JournalEntry> check(Journal journal, int step, String... queries) {
        List<ErrnoException> warnings = new ArrayList<>();
        journal.onWarning(warnings::add);
        List<JournalEntry> all = journal.entries().toList();
        assertSame(journal.entriesBackwards(), all.reversed(), "backwards");
        for (String where : queries) {
            Seq<JournalEntry> passing =
                    Seq.from(Query.of(Seq.from(all)).where(where).toList());
            JournalQuery query = journal.entries().where(where);
            assertSame(query, passing.toList(), where);
            assertSame(journal.entriesBackwards().where(where), passing.toList().reversed(), where);
            assertSame(query.follow(Duration.ZERO), passing.toList(), where);
            assertThat(query.countByValueBytes("PRIORITY"))
                    .isEqualTo(passing.flatMap(entry -> Seq.from(entry.valueBytes("PRIORITY")))
                            .countBy(value -> value));
            assertThat(query.countWithout("PRIORITY"))
                    .isEqualTo(passing.filter(entry -> entry.field("PRIORITY") == null)
                            .count());
            assertThat(query.countByTime(Duration.ofHours(1)))
                    .isEqualTo(passing.countBy(entry -> entry.time().truncatedTo(ChronoUnit.HOURS)));
        }
        for (int at = 0; at < all.size(); at += step) {
            String cursor = all.get(at).cursor();
            assertSame(journal.entries().after(cursor), all.subList(at + 1, all.size()), cursor);
            assertSame(
                    journal.entriesBackwards().startAt(cursor),
                    all.subList(0, at + 1).reversed(),
                    cursor);
            String where = queries[at % queries.length];
            assertSame(
                    journal.entries().startAt(cursor).where(where),
                    Query.of(Seq.from(all.subList(at, all.size()))).where(where).toList(),
                    where);
        }
        assertThat(warnings).isEmpty();
        return all;
    }

    private static void assertSame(Seq<JournalEntry> actual, List<JournalEntry> expected, String what) {
        assertThat(actual.map(entry -> entry.raw().stamp()).toList())
                .as(what)
                .isEqualTo(expected.stream().map(entry -> entry.raw().stamp()).toList());
    }
}
