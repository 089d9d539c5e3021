package dev.spelunk.bench.fun;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Filter, filter and sum a field over 100,000 objects in a list. */
@State(Scope.Thread)
public class SeqGroup implements Group {
    record Event(int type, int code, int value) {}

    final List<Event> events = new ArrayList<>();

    public SeqGroup() {
        // Like a mouse's recording: x, y and a report, over and over.
        for (int i = 0; i < Inputs.size(100_000); i++) {
            events.add(new Event(i % 3 == 2 ? 0 : 2, i % 3 % 2, i % 41 - 20));
        }
    }

    @Override
    public void run(Session session, Report report) {
        Measurement clean = session.jmh("Seq", SeqGroup.class, "seq");
        report.faster(
                "Seq chain, clean profile", clean, session.jmh("Stream", SeqGroup.class, "stream"), 2, Report.NONE);
        report.within(
                "Seq chain, clean profile", clean, session.jmh("hand loop", SeqGroup.class, "loop"), Report.NONE, 1.2);
        report.faster(
                "Seq chain, polluted profile",
                session.jmh("Seq, polluted", PollutedChain.class, "seq"),
                session.jmh("Stream", PollutedChain.class, "stream"),
                1,
                Report.NONE);
    }

    @Benchmark
    public long seq() {
        return Seq.from(events)
                .filter(e -> e.type() == 2)
                .filter(e -> e.code() == 0)
                .sum(Event::value);
    }

    @Benchmark
    public long stream() {
        return events.stream()
                .filter(e -> e.type() == 2)
                .filter(e -> e.code() == 0)
                .mapToLong(Event::value)
                .sum();
    }

    @Benchmark
    public long loop() {
        long sum = 0;
        for (Event event : events) {
            if (event.type() == 2 && event.code() == 0) {
                sum += event.value();
            }
        }
        return sum;
    }
}
