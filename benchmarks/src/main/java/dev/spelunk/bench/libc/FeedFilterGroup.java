package dev.spelunk.bench.libc;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import dev.spelunk.fun.Pair;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.Inbox;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Posts numbers to an inbox, the cheapest source there is, and adds them up from its feed: with a filter, and without. */
public class FeedFilterGroup implements Group {
    private static final int COUNT = 10_000;

    @Override
    public void run(Session session, Report report) {
        Pair<Measurement, Measurement> both = session.jmhInTurns("filter", "no filter", Reading.class);
        report.within(
                "a feed with a filter, per value",
                both.first().per(COUNT),
                both.second().per(COUNT),
                1.2,
                1.05);
    }

    @State(Scope.Thread)
    public static class Reading extends Turns {
        private final Inbox<Integer> inbox = Inbox.open();
        private final Feed<Integer> plain = inbox.feed();
        private final Feed<Integer> filtered = inbox.feed().filter(number -> number >= 0);

        @Override
        public long ours() {
            return sum(filtered);
        }

        @Override
        public long peer() {
            return sum(plain);
        }

        private long sum(Feed<Integer> feed) {
            for (int i = 0; i < COUNT; i++) {
                inbox.post(i % 100);
            }
            return feed.seq().take(COUNT).map(Integer::longValue).reduce(0L, Long::sum);
        }
    }
}
