package dev.spelunk.bench.fun;

import dev.spelunk.bench.Inputs;
import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.openjdk.jmh.annotations.Setup;

/** The chain of {@link SeqGroup}, after both libraries have run many other chains, as they have in any real program. */
public class PollutedChain extends SeqGroup {
    @Setup
    public void runOtherChains() {
        List<Predicate<Event>> tests =
                List.of(e -> e.type() >= 0, e -> e.code() < 9, e -> e.value() != 3, e -> e.value() < 19);
        List<Function<Event, Integer>> mappers = List.of(Event::type, Event::code, e -> -e.value(), e -> e.value() / 2);
        List<ToLongFunction<Integer>> sums = List.of(n -> n + 1L, n -> -n, n -> 2L * n, n -> n & 1);
        List<ToLongFunction<Event>> fields = List.of(Event::type, Event::code, e -> -e.value(), e -> e.value() & 1);
        List<Event> some = new ArrayList<>(events.subList(0, 500));
        for (int i = 0; i < Inputs.size(2000); i++) {
            Predicate<Event> a = tests.get(i % 4);
            Predicate<Event> b = tests.get(i / 4 % 4);
            Function<Event, Integer> f = mappers.get(i % 4);
            ToLongFunction<Integer> sum = sums.get(i % 4);
            ToLongFunction<Event> field = fields.get(i % 4);
            long ours = Seq.from(some).filter(a).filter(b).sum(field)
                    + Seq.from(some).filter(a).filter(b).map(f).sum(sum)
                    + Seq.from(some).filter(a).filter(b).map(f).count()
                    + Seq.from(some).filter(a).filter(b).map(f).toList().size()
                    + Seq.from(some).map(f).filter(n -> n > 0).count()
                    + Seq.from(some).take(400).filter(b).count();
            long theirs = some.stream().filter(a).filter(b).mapToLong(field).sum()
                    + some.stream().filter(a).filter(b).map(f).mapToLong(sum).sum()
                    + some.stream().filter(a).filter(b).map(f).count()
                    + some.stream().filter(a).filter(b).map(f).toList().size()
                    + some.stream().map(f).filter(n -> n > 0).count()
                    + some.stream().limit(400).filter(b).count();
            if (ours != theirs) {
                throw new IllegalStateException("Seq gave " + ours + " and Stream " + theirs);
            }
        }
    }
}
