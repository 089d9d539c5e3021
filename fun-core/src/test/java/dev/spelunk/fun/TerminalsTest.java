package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class TerminalsTest {
    private static final Seq<String> WORDS = Seq.of("one", "two", "three", "four", "two");
    private static final Seq<String> NONE = Seq.of();

    @Test
    void folds() {
        assertThat(Seq.of("a", "b").reduce(">", String::concat)).isEqualTo(">ab");
        assertThat(Seq.of("a", "b").reduceRight(">", String::concat)).isEqualTo(">ba");
        assertThat(Seq.of(10, 3, 2).reduce((a, b) -> a - b)).contains(5);
        assertThat(NONE.reduce(String::concat)).isEmpty();
        assertThat(WORDS.count()).isEqualTo(5);
        assertThat(WORDS.sum(String::length)).isEqualTo(18);
        assertThat(Seq.repeat(0.1).take(10).sumDouble(x -> x)).isEqualTo(1.0);
        assertThatThrownBy(() -> WORDS.sum(_ -> Long.MAX_VALUE)).isInstanceOf(ArithmeticException.class);
    }

    @Test
    void findsExtremesAndPrefersTheFirst() {
        assertThat(WORDS.minBy(String::length)).contains("one");
        assertThat(WORDS.maxBy(word -> word.charAt(0))).contains("two");
        assertThat(WORDS.maxBy(word -> word.startsWith("t") ? null : word)).contains("one");
        assertThat(WORDS.min(Comparator.comparingInt(String::length))).contains("one");
        assertThat(WORDS.max(Comparator.naturalOrder())).contains("two");
        assertThat(NONE.maxBy(String::length)).isEmpty();
        assertThat(WORDS.top(3, Comparator.comparingInt(String::length))).containsExactly("three", "four", "one");
    }

    @Test
    void searches() {
        assertThat(List.of(WORDS.first(), WORDS.last(), WORDS.nth(2), WORDS.nth(5), NONE.first()))
                .containsExactly(
                        Optional.of("one"),
                        Optional.of("two"),
                        Optional.of("three"),
                        Optional.empty(),
                        Optional.empty());
        assertThat(WORDS.find(word -> word.length() > 3)).contains("three");
        assertThat(WORDS.findLast(word -> word.length() > 3)).contains("four");
        assertThat(WORDS.findIndex(word -> word.length() > 3)).isEqualTo(2);
        assertThat(WORDS.findLastIndex(word -> word.length() > 3)).isEqualTo(3);
        assertThat(List.of(WORDS.indexOf("two"), WORDS.lastIndexOf("two"), WORDS.indexOf(null)))
                .containsExactly(1L, 4L, -1L);
        assertThat(List.of(
                        WORDS.every(word -> word.length() > 2),
                        WORDS.some("four"::equals),
                        NONE.every(_ -> false),
                        NONE.isEmpty(),
                        Seq.of("", null).contains(null)))
                .containsOnly(true);
        assertThat(List.of(WORDS.every("one"::equals), NONE.some(_ -> true), WORDS.contains("six"), WORDS.isEmpty()))
                .containsOnly(false);
    }

    @Test
    void findsTheLowestPlaceThatKeepsTheOrder() {
        Seq<Integer> array = Seq.of(10, 20, 20, 40);
        for (Seq<Integer> sorted : List.of(array, Seq.from(List.of(10, 20, 20, 40)), array.map(n -> n))) {
            assertThat(Seq.of(5, 20, 35, 50)
                            .map(n -> sorted.sortedIndex(n, Integer::compare))
                            .toList())
                    .containsExactly(0L, 1L, 3L, 4L);
        }
    }

    @Test
    void collectsInOrderOfAppearance() {
        assertThat(WORDS.groupBy(String::length)).hasToString("{3=[one, two, two], 5=[three], 4=[four]}");
        assertThat(WORDS.indexBy(word -> word.charAt(0))).hasToString("{o=one, t=two, f=four}");
        assertThat(WORDS.countBy(word -> word.length() > 3 ? "long" : null)).hasToString("{null=3, long=2}");
        assertThat(WORDS.toMap(String::length, _ -> null)).hasToString("{3=null, 5=null, 4=null}");
        assertThat(WORDS.partition(word -> word.length() > 3)).hasToString("([three, four], [one, two, two])");
        assertThat(WORDS.toSet()).hasToString("[one, two, three, four]");
        assertThat(Seq.of("c", null, "t").join("/")).isEqualTo("c/null/t");
        assertThat(WORDS.collect(Collectors.averagingInt(String::length))).isEqualTo(3.6);
        assertThatThrownBy(() -> WORDS.toList().clear()).isInstanceOf(UnsupportedOperationException.class);
        List<String> seen = new ArrayList<>();
        WORDS.take(2).forEachIndexed((index, word) -> seen.add(index + word));
        assertThat(seen).containsExactly("0one", "1two");
    }

    @Test
    void teeFeedsSeveralFromOnePass() {
        Tracked tracked = new Tracked();
        assertThat(tracked.upTo(3).tee(Collectors.counting(), Collectors.toList()))
                .hasToString("(3, [0, 1, 2])");
        assertThat(tracked.reads).hasValue(3);
        StringBuilder log = new StringBuilder();
        tracked.upTo(2)
                .tee(List.<Consumer<Integer>>of(
                        n -> log.append("a").append(n), n -> log.append("b").append(n)));
        assertThat(log).hasToString("a0b0a1b1");
    }
}
