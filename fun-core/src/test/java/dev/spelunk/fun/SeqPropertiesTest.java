package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

/** Random chains of operators beside the same chains on lists and streams. */
class SeqPropertiesTest {
    private static final Comparator<Integer> BY_REST = Comparator.comparingInt(n -> n % 3);

    private interface Real {
        Seq<Integer> apply(Seq<Integer> seq, Seq<Integer> other, int n);
    }

    private interface Model {
        Stream<Integer> apply(List<Integer> list, List<Integer> other, int n);
    }

    record Operator(String name, Real real, Model model) {
        @Override
        public String toString() {
            return name;
        }
    }

    record Link(Operator operator, int n, List<Integer> other) {}

    private static final List<Operator> OPERATORS = List.of(
            new Operator(
                    "map",
                    (s, _, n) -> s.map(x -> x + n),
                    (l, _, n) -> l.stream().map(x -> x + n)),
            new Operator(
                    "mapIndexed",
                    (s, _, _) -> s.mapIndexed((i, x) -> x + i.intValue()),
                    (l, _, _) -> indexes(l.size()).map(i -> l.get(i) + i)),
            new Operator(
                    "filter",
                    (s, _, n) -> s.filter(x -> x % 5 != n),
                    (l, _, n) -> l.stream().filter(x -> x % 5 != n)),
            new Operator(
                    "filterIndexed",
                    (s, _, n) -> s.filterIndexed((i, _) -> i != n),
                    (l, _, n) -> indexes(l.size()).filter(i -> i != n).map(l::get)),
            new Operator(
                    "reject",
                    (s, _, n) -> s.reject(x -> x == n),
                    (l, _, n) -> l.stream().filter(x -> x != n)),
            new Operator(
                    "compact", (s, _, _) -> s.compact(), (l, _, _) -> l.stream().filter(x -> x != 0)),
            new Operator(
                    "without",
                    (s, _, n) -> s.without(n, 7),
                    (l, _, n) -> l.stream().filter(x -> x != n && x != 7)),
            new Operator(
                    "flatMap",
                    (s, o, _) -> s.flatMap(x -> o.take(x & 3)),
                    (l, o, _) -> l.stream().flatMap(x -> o.stream().limit(x & 3))),
            new Operator(
                    "flatten",
                    (s, o, _) -> s.map(x -> List.of(x, o.take(1))).flatten(2).map(x -> (Integer) x),
                    (l, o, _) -> l.stream()
                            .flatMap(x -> Stream.concat(Stream.of(x), o.stream().limit(1)))),
            new Operator("take", (s, _, n) -> s.take(n), (l, _, n) -> l.stream().limit(n)),
            new Operator("drop", (s, _, n) -> s.drop(n), (l, _, n) -> l.stream().skip(n)),
            new Operator(
                    "slice",
                    (s, _, n) -> s.slice(n, 6),
                    (l, _, n) -> l.stream().limit(6).skip(n)),
            new Operator(
                    "takeWhile",
                    (s, _, n) -> s.takeWhile(x -> x != n),
                    (l, _, n) -> l.stream().takeWhile(x -> x != n)),
            new Operator(
                    "takeUntil",
                    (s, _, n) -> s.takeUntil(x -> x == n),
                    (l, _, n) -> l.stream().limit(l.contains(n) ? l.indexOf(n) + 1 : l.size())),
            new Operator(
                    "dropWhile",
                    (s, _, n) -> s.dropWhile(x -> x > n),
                    (l, _, n) -> l.stream().dropWhile(x -> x > n)),
            new Operator(
                    "takeLast",
                    (s, _, n) -> s.takeLast(n),
                    (l, _, n) -> l.stream().skip(Math.max(0, l.size() - n))),
            new Operator(
                    "dropLast",
                    (s, _, n) -> s.dropLast(n),
                    (l, _, n) -> l.stream().limit(Math.max(0, l.size() - n))),
            new Operator(
                    "distinct",
                    (s, _, _) -> s.distinct(),
                    (l, _, _) -> l.stream().distinct()),
            new Operator(
                    "sorted", (s, _, _) -> s.sorted(), (l, _, _) -> l.stream().sorted()),
            new Operator(
                    "sortBy",
                    (s, _, _) -> s.sortBy(x -> x % 3),
                    (l, _, _) -> l.stream().sorted(BY_REST)),
            new Operator(
                    "top",
                    (s, _, n) -> Seq.defer(() -> s.top(n, BY_REST)),
                    (l, _, n) -> l.stream().sorted(BY_REST.reversed()).limit(n)),
            new Operator(
                    "shuffle",
                    (s, _, n) -> s.shuffle(new Random(n)).sorted(),
                    (l, _, _) -> l.stream().sorted()),
            new Operator("reverse", (s, _, _) -> s.reverse(), (l, _, _) -> l.reversed().stream()),
            new Operator(
                    "scan",
                    (s, _, n) -> s.scan(n, Integer::sum),
                    (l, _, n) -> l.stream().gather(Gatherers.scan(() -> n, Integer::sum))),
            new Operator(
                    "chunk",
                    (s, _, n) -> s.chunk(n + 1).map(List::hashCode),
                    (l, _, n) -> l.stream().gather(Gatherers.windowFixed(n + 1)).map(List::hashCode)),
            new Operator(
                    "windows",
                    (s, _, n) -> s.windows(3, n + 1).map(List::hashCode),
                    (l, _, n) -> indexes(l.size() - 2)
                            .filter(i -> i % (n + 1) == 0)
                            .map(i -> l.subList(i, i + 3).hashCode())),
            new Operator(
                    "split",
                    (s, _, n) -> s.split(x -> x == n).flatMap(part -> part),
                    (l, _, n) -> l.stream().filter(x -> x != n)),
            new Operator(
                    "gather",
                    (s, _, _) -> s.gather(Gatherers.windowSliding(2)).map(List::hashCode),
                    (l, _, _) -> l.stream().gather(Gatherers.windowSliding(2)).map(List::hashCode)),
            new Operator("concat", (s, o, _) -> s.concat(o), (l, o, _) -> Stream.concat(l.stream(), o.stream())),
            new Operator(
                    "cycle",
                    (s, _, _) -> s.cycle().take(9),
                    (l, _, _) -> indexes(l.isEmpty() ? 0 : 9).map(i -> l.get(i % l.size()))),
            new Operator(
                    "union",
                    (s, o, _) -> s.union(o),
                    (l, o, _) -> Stream.concat(l.stream(), o.stream()).distinct()),
            new Operator(
                    "intersection",
                    (s, o, _) -> s.intersection(o),
                    (l, o, _) -> l.stream().filter(o::contains).distinct()),
            new Operator(
                    "difference",
                    (s, o, _) -> s.difference(o),
                    (l, o, _) -> l.stream().filter(x -> !o.contains(x))),
            new Operator(
                    "zip",
                    (s, o, _) -> s.zip(o, o).map(t -> t.first() - t.second() * t.third()),
                    (l, o, _) -> indexes(Math.min(l.size(), o.size())).map(i -> l.get(i) - o.get(i) * o.get(i))),
            new Operator(
                    "zipAll",
                    (s, o, _) -> Seq.zipAll(List.of(o, s)).map(List::hashCode),
                    (l, o, _) -> indexes(Math.min(l.size(), o.size()))
                            .map(i -> List.of(o.get(i), l.get(i)).hashCode())),
            new Operator(
                    "interleave",
                    (s, o, _) -> Seq.interleave(List.of(s, o)),
                    (l, o, _) -> indexes(l.size() + o.size())
                            .flatMap(i -> Stream.of(l, o)
                                    .flatMap(each -> each.stream().skip(i).limit(1)))),
            new Operator(
                    "mergeSorted",
                    (s, o, _) -> Seq.mergeSorted(List.of(s.sorted(BY_REST), o.sorted(BY_REST)), BY_REST),
                    (l, o, _) -> Stream.concat(l.stream(), o.stream()).sorted(BY_REST)),
            new Operator(
                    "ints",
                    (s, _, n) -> s.mapToInt(x -> x).drop(1).take(n).boxed(),
                    (l, _, n) -> l.stream().skip(1).limit(n)),
            new Operator(
                    "longs",
                    (s, _, n) -> s.mapToLong(x -> x).take(n).mapToObj(x -> (int) x),
                    (l, _, n) -> l.stream().limit(n)),
            new Operator("stream", (s, _, _) -> Seq.defer(() -> Seq.from(s.stream())), (l, _, _) -> l.stream()));

    private static Stream<Integer> indexes(int count) {
        return IntStream.range(0, count).boxed();
    }

    @Provide
    Arbitrary<List<Integer>> lists() {
        return Arbitraries.integers().between(0, 9).list().ofMaxSize(12);
    }

    @Provide
    Arbitrary<List<Link>> chains() {
        return net.jqwik.api.Combinators.combine(
                        Arbitraries.of(OPERATORS), Arbitraries.integers().between(0, 5), lists())
                .as(Link::new)
                .list()
                .ofMinSize(1)
                .ofMaxSize(4);
    }

    @Property(seed = "1", tries = 3000, edgeCases = net.jqwik.api.EdgeCasesMode.NONE)
    void pushAndPullBothEqualTheModel(@ForAll("lists") List<Integer> input, @ForAll("chains") List<Link> chain) {
        Tracked tracked = new Tracked();
        Seq<Integer> seq = tracked.of(input);
        List<Integer> expected = input;
        for (Link link : chain) {
            seq = link.operator().real().apply(seq, tracked.of(link.other()), link.n());
            expected = link.operator()
                    .model()
                    .apply(expected, link.other(), link.n())
                    .toList();
        }
        assertThat(tracked.closes).as("opened before a terminal").isEmpty();
        assertThat(seq.toList()).isEqualTo(expected);
        assertThat(Tracked.pulled(seq)).isEqualTo(expected);
        assertThat(seq.isEmpty()).isEqualTo(expected.isEmpty());
        assertThat(tracked.allClosedOnce()).isTrue();
    }

    @Property(seed = "2", tries = 4000, edgeCases = net.jqwik.api.EdgeCasesMode.NONE)
    void everySourceIsClosedOnceWhereverAChainStopsOrThrows(
            @ForAll("lists") List<Integer> input,
            @ForAll("chains") List<Link> chain,
            @ForAll @IntRange(max = 40) int throwAt,
            @ForAll @Size(max = 8) List<Boolean> wanted,
            @ForAll boolean pull) {
        Tracked tracked = new Tracked();
        AtomicInteger passed = new AtomicInteger();
        Consumer<Integer> fuse = _ -> {
            if (passed.getAndIncrement() == throwAt) {
                throw new ArithmeticException("fuse");
            }
        };
        Seq<Integer> seq = tracked.of(input).tap(fuse);
        for (Link link : chain) {
            seq = link.operator()
                    .real()
                    .apply(seq, tracked.of(link.other()).tap(fuse), link.n())
                    .tap(fuse);
        }
        Seq<Integer> whole = seq;
        Iterator<Boolean> more = wanted.iterator();
        Throwable thrown = catchThrowable(() -> {
            if (pull) {
                SeqIterator<Integer> iterator = whole.iterator();
                wanted.forEach(_ -> {
                    if (iterator.hasNext()) {
                        iterator.next();
                    }
                });
                iterator.close();
            } else {
                whole.forEachWhile(_ -> more.hasNext() && more.next() != null);
            }
        });
        assertThat(thrown == null ? null : thrown.getMessage()).isEqualTo(passed.get() > throwAt ? "fuse" : null);
        assertThat(tracked.allClosedOnce()).as("closes: %s", tracked.closes).isTrue();
    }
}
