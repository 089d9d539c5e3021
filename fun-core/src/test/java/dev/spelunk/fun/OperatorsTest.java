package dev.spelunk.fun;

import static dev.spelunk.fun.Tracked.gives;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OperatorsTest {
    private static final Seq<Integer> FIVE = Seq.of(1, 2, 3, 4, 5);
    private static final Seq<Integer> NATURALS = Seq.iterate(0, n -> n + 1);

    record Pet(String name, int age) {}

    @Test
    void startsFromValuesIterablesAndMaps() {
        gives(Seq.of("a", null), "[a, null]");
        gives(Seq.of(), "[]");
        gives(Seq.from(new TreeSet<>(List.of(2, 1))), "[1, 2]");
        gives(Seq.from(new ArrayList<>(List.of(2, 1))), "[2, 1]");
        gives(Seq.from(new TreeMap<>(Map.of("a", 1, "b", 2))), "[(a, 1), (b, 2)]");
    }

    @Test
    void refusesASecondPassOverAnIteratorOrStream() {
        for (Seq<Integer> once : List.of(Seq.from(List.of(1, 2).iterator()), Seq.from(Stream.of(1, 2)))) {
            assertThat(once.toList()).containsExactly(1, 2);
            assertThatThrownBy(once::count)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("Seq.defer");
        }
        gives(Seq.defer(() -> Seq.from(Stream.of(1, 2))), "[1, 2]");
    }

    @Test
    void noticesAListThatChangesUnderIt() {
        List<Integer> list = new ArrayList<>(List.of(1, 2));
        assertThatThrownBy(() -> Seq.from(list).forEach(list::add))
                .isInstanceOf(java.util.ConcurrentModificationException.class);
    }

    @Test
    void countsInRanges() {
        gives(Seq.range(0, 3), "[0, 1, 2]");
        gives(Seq.range(3, 0), "[]");
        gives(Seq.range(0, 30, 10), "[0, 10, 20]");
        gives(Seq.range(0, -3, -1), "[0, -1, -2]");
        gives(Seq.range(Integer.MAX_VALUE - 1, Integer.MAX_VALUE, 5), "[2147483646]");
        gives(
                LongSeq.range(Long.MIN_VALUE, Long.MAX_VALUE, Long.MAX_VALUE).boxed(),
                "[-9223372036854775808, -1, 9223372036854775806]");
        gives(LongSeq.range(1, Long.MIN_VALUE, Long.MIN_VALUE).boxed(), "[1, -9223372036854775807]");
    }

    @Test
    void generates() {
        gives(Seq.times(3, i -> "#" + i), "[#0, #1, #2]");
        gives(Seq.repeat("x").take(2), "[x, x]");
        gives(Seq.of(1, 2).cycle().take(5), "[1, 2, 1, 2, 1]");
        gives(Seq.of().cycle(), "[]");
        gives(Seq.iterate(1, n -> n * 2).takeUntil(n -> n >= 8), "[1, 2, 4, 8]");
        gives(Seq.unfold(123, n -> n == 0 ? Optional.empty() : Optional.of(new Pair<>(n % 10, n / 10))), "[3, 2, 1]");
        assertThat(Seq.generate(new AtomicInteger()::incrementAndGet).take(3).toList())
                .containsExactly(1, 2, 3);
    }

    @Test
    void transforms() {
        gives(FIVE.map(n -> n * 3), "[3, 6, 9, 12, 15]");
        gives(Seq.of("a", "b").indexed(), "[(0, a), (1, b)]");
        gives(Seq.of("a", "b").mapIndexed((i, s) -> s + i), "[a0, b1]");
        gives(Seq.of(1, 0, 2).flatMap(n -> Collections.nCopies(n, n)), "[1, 2, 2]");
        gives(NATURALS.flatMap(_ -> NATURALS).take(3), "[0, 1, 2]");
        gives(FIVE.scan(0, Integer::sum), "[1, 3, 6, 10, 15]");
        gives(FIVE.pipe(seq -> seq.drop(3)), "[4, 5]");
        List<Integer> seen = new ArrayList<>();
        assertThat(FIVE.tap(seen::add).take(2).count()).isEqualTo(2);
        assertThat(seen).containsExactly(1, 2);
    }

    @Test
    void flattensToADepth() {
        Seq<Object> nested = Seq.of(1, List.of(2), List.of(3, Seq.of(new int[] {4}, Path.of("a/b"))));
        gives(nested.flatten(Integer.MAX_VALUE), "[1, 2, 3, 4, a/b]");
        gives(Seq.of(1, List.of(2, List.of(3))).flatten(1), "[1, 2, [3]]");
        gives(Seq.of(1, List.of(2)).flatten(0), "[1, [2]]");
        Object deep = Seq.range(0, 100_000).<Object>reduce("core", (inner, _) -> List.of(inner));
        gives(Seq.of(deep, deep).flatten(Integer.MAX_VALUE), "[core, core]");
        List<Object> loop = new ArrayList<>();
        loop.add(loop);
        assertThatThrownBy(Seq.from(loop).flatten(Integer.MAX_VALUE)::count).hasMessageContaining("contains itself");
    }

    @Test
    void looksIntoMapsRowsAndRecords() {
        Seq<Object> pets = Seq.of(new Pet("Rex", 3), Map.of("name", "Tom", "age", 3L), Row.of(Map.of("name", "Io")), 7);
        gives(pets.pluck("name"), "[Rex, Tom, Io, null]");
        gives(pets.matching(Map.of("age", 3)).pluck("name"), "[Rex, Tom]");
        gives(Seq.of(Map.of("a", List.of(5, 6))).pluck("a", 1), "[6]");
    }

    @Test
    void invokesByName() {
        gives(Seq.of("abc", null).invoke("substring", 1), "[bc, null]");
        gives(Seq.of(List.of(1), Set.of()).invoke("size"), "[1, 0]");
        assertThat(Seq.of(new StringBuilder())
                        .invoke("append", 65)
                        .invoke("append", 'B')
                        .join(""))
                .isEqualTo("65B");
        gives(Seq.of(Duration.ZERO).invoke("plusSeconds", 2), "[PT2S]");
        assertThatThrownBy(Seq.of("a").invoke("fly")::count).hasMessageContaining("no public method fly");
        assertThatThrownBy(Seq.of("a").invoke("charAt", 9)::count).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void selects() {
        gives(FIVE.filter(n -> n > 1).filter(n -> n < 5).filter(n -> n != 3), "[2, 4]");
        gives(FIVE.filter(n -> n > 1).filter(n -> n < 4).map(n -> -n), "[-2, -3]");
        gives(FIVE.reject(n -> n % 2 == 0), "[1, 3, 5]");
        gives(FIVE.filterIndexed((i, _) -> i % 2 == 1), "[2, 4]");
        gives(Seq.of(0, 1, false, 2, "", 3, null, Double.NaN, true), "[0, 1, false, 2, , 3, null, NaN, true]");
        gives(Seq.of(0, 1, false, 2, "", 3, null, Double.NaN, true).compact(), "[1, 2, 3, true]");
        gives(Seq.of(1, null, 1, null, 2).distinct(), "[1, null, 2]");
        gives(Seq.of("a", "bb", "c").distinctBy(String::length), "[a, bb]");
    }

    @Test
    void treatsSequencesAsSets() {
        gives(Seq.of(1, 2, 3).union(List.of(101, 2, 1, 10)), "[1, 2, 3, 101, 10]");
        gives(Seq.of(1, 2, 1, 3).intersection(List.of(101, 2, 1)), "[1, 2]");
        gives(Seq.of(1, 2, 1, 3).difference(List.of(2)), "[1, 1, 3]");
        gives(Seq.of(1, 2, null, 0, 3).without(0, 1, null), "[2, 3]");
    }

    @Test
    void slices() {
        gives(FIVE.take(2), "[1, 2]");
        gives(FIVE.drop(3), "[4, 5]");
        gives(NATURALS.takeWhile(n -> n < 2), "[0, 1]");
        gives(Seq.of(1, 3, 1).dropWhile(n -> n < 2), "[3, 1]");
        gives(FIVE.takeLast(2), "[4, 5]");
        gives(Seq.of(1, null, 3).dropLast(1), "[1, null]");
        gives(NATURALS.dropLast(2).slice(1, 3), "[1, 2]");
    }

    @Test
    void gathersNeighbours() {
        gives(FIVE.chunk(2), "[[1, 2], [3, 4], [5]]");
        gives(FIVE.windows(4), "[[1, 2, 3, 4], [2, 3, 4, 5]]");
        gives(FIVE.windows(2, 3), "[[1, 2], [4, 5]]");
        gives(FIVE.windows(6), "[]");
        gives(Seq.of(1, 0, 0, 2, 3, 0).split(n -> n == 0), "[[1], [], [2, 3]]");
        gives(Seq.of(0, 1).split(n -> n == 0), "[[], [1]]");
    }

    @Test
    void ordersStably() {
        gives(Seq.of(3, null, 1).sorted(), "[1, 3, null]");
        gives(Seq.of("bb", "c", "aa", "a").sortBy(String::length), "[c, a, bb, aa]");
        gives(FIVE.sorted(Comparator.comparingInt(n -> n % 2)), "[2, 4, 1, 3, 5]");
        gives(FIVE.reverse(), "[5, 4, 3, 2, 1]");
    }

    @Test
    void shufflesAndSamplesEvenly() {
        Random random = new Random(1);
        Seq<String> orders =
                Seq.times(6000, _ -> Seq.of(1, 2, 3).shuffle(random).join(""));
        Seq<String> samples =
                Seq.times(6000, _ -> Seq.of(1, 2, 3).sample(2, random).join(""));
        assertThat(orders.countBy(s -> s))
                .containsOnlyKeys("123", "132", "213", "231", "312", "321")
                .allSatisfy((_, n) -> assertThat(n).isBetween(880L, 1120L));
        assertThat(samples.countBy(s -> s))
                .containsOnlyKeys("12", "13", "21", "23", "31", "32")
                .allSatisfy((_, n) -> assertThat(n).isBetween(880L, 1120L));
    }

    @Test
    void combines() {
        gives(Seq.of(1).concat(List.of(2)).concat(Seq.of(3).concat(List.of(4))), "[1, 2, 3, 4]");
        gives(NATURALS.zip(List.of("a", "b")), "[(0, a), (1, b)]");
        gives(FIVE.zip(List.of("a"), List.of(true, false)), "[(1, a, true)]");
        gives(FIVE.zipWith(FIVE, Integer::sum), "[2, 4, 6, 8, 10]");
        gives(Seq.zipAll(List.of(List.of(1, 2, 9), List.of(3, 4), List.of(5, 6))), "[[1, 3, 5], [2, 4, 6]]");
        gives(Seq.zipAll(List.of()), "[]");
        gives(Seq.interleave(List.of(List.of(1, 2, 3), List.of(7), List.of(8, 9))), "[1, 7, 8, 2, 9, 3]");
        gives(
                Seq.mergeSorted(
                        List.of(List.of("a", "ccc"), List.of("b", "dd")), Comparator.comparingInt(String::length)),
                "[a, b, dd, ccc]");
        assertThat(Seq.unzip(FIVE.zip(List.of("a", "b")))).hasToString("([1, 2], [a, b])");
    }

    @Test
    void aLongChainOfConcatTakesNoStack() {
        Seq<Integer> all = Seq.range(0, 100_000).reduce(Seq.<Integer>of(), (seq, n) -> seq.concat(List.of(n)));
        assertThat(all.count()).isEqualTo(100_000);
        assertThat(Tracked.pulled(all)).hasSize(100_000);
    }

    @Test
    void runsUnboxed() {
        IntSeq ints = IntSeq.range(0, 10)
                .filter(n -> n % 2 == 1)
                .map(n -> n * n)
                .drop(1)
                .take(3);
        LongSeq longs = LongSeq.range(0, 10)
                .filter(n -> n % 2 == 1)
                .map(n -> n * n)
                .drop(1)
                .take(3);
        gives(ints.boxed(), "[9, 25, 49]");
        gives(longs.boxed(), "[9, 25, 49]");
        assertThat(ints.toArray()).containsExactly(9, 25, 49);
        assertThat(longs.toArray()).containsExactly(9, 25, 49);
        assertThat(List.of(ints.sum(), longs.sum(), ints.count(), longs.count()))
                .containsExactly(83L, 83L, 3L, 3L);
        assertThat(ints.reduce(100, (a, b) -> a - b)).isEqualTo(17);
        assertThat(longs.reduce(100, (a, b) -> a - b)).isEqualTo(17);
        assertThat(ints.statistics().getMax()).isEqualTo(49);
        assertThat(longs.statistics().getMin()).isEqualTo(9);
        gives(
                IntSeq.of(2, 1)
                        .flatMap(n -> IntSeq.range(0, n))
                        .mapToLong(n -> n + 1L)
                        .boxed(),
                "[1, 2, 1]");
        gives(
                LongSeq.of(2, 1)
                        .flatMap(n -> LongSeq.range(0, n))
                        .mapToInt(n -> (int) n)
                        .boxed(),
                "[0, 1, 0]");
        assertThat(Seq.of("a", "bb").mapToInt(String::length).sum()).isEqualTo(3);
        assertThat(IntSeq.of(Integer.MAX_VALUE, 1).sum()).isEqualTo(1L << 31);
        assertThatThrownBy(Seq.of(Long.MAX_VALUE, 1L).mapToLong(n -> n)::sum).isInstanceOf(ArithmeticException.class);
    }

    @Test
    void refusesBadArgumentsBeforeItRuns() {
        Seq.<Runnable>of(
                        () -> FIVE.take(-1),
                        () -> FIVE.drop(-1),
                        () -> FIVE.chunk(0),
                        () -> FIVE.windows(2, 0),
                        () -> FIVE.slice(2, 1),
                        () -> FIVE.flatten(-1),
                        () -> FIVE.takeLast(-1),
                        () -> Seq.range(0, 1, 0),
                        () -> IntSeq.of().take(-1))
                .forEach(call -> assertThatThrownBy(call::run)
                        .isInstanceOf(IllegalArgumentException.class)
                        .hasMessageContaining("must"));
        Seq.<Runnable>of(
                        () -> FIVE.map(null),
                        () -> FIVE.filter(null),
                        () -> FIVE.concat(null),
                        () -> FIVE.zip(null),
                        () -> IntSeq.of().map(null))
                .forEach(call -> assertThatThrownBy(call::run).isInstanceOf(NullPointerException.class));
    }
}
