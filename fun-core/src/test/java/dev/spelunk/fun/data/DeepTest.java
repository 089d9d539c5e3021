package dev.spelunk.fun.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class DeepTest {
    record Box(Object content) {}

    private static List<Object> listOf(Object... values) {
        return new ArrayList<>(Arrays.asList(values));
    }

    private static List<Object> loop(Object first) {
        List<Object> list = listOf(first);
        list.add(list);
        return list;
    }

    @Test
    void followsAPath() {
        Map<String, Object> data = Map.of("a", listOf(new Box(new int[] {4, 5}), null));
        assertThat(Deep.get(data, "a", 0, "content", 1)).contains(5);
        assertThat(Seq.of(
                                Deep.get(data, "a", 2),
                                Deep.get(data, "a", -1),
                                Deep.get(data, "b", "c"),
                                Deep.get(new TreeMap<>(data), 1),
                                Deep.get(data, (Object) null))
                        .toList())
                .containsOnly(Optional.empty());
        assertThat(List.of(Deep.has(data, "a", 1), Deep.has(data, "a", 2), Deep.has(data, "a", 1, "x")))
                .containsExactly(true, false, false);
    }

    @Test
    void comparesContents() {
        assertThat(Deep.equal(
                        Map.of("a", new int[] {1}, "b", Set.of(1, 2)), Map.of("b", Set.of(2, 1), "a", List.of(1L))))
                .isTrue();
        assertThat(Deep.equal(List.of(1, 2), List.of(2, 1))).isFalse();
        assertThat(Deep.equal(List.of(1), List.of(1, 2))).isFalse();
        assertThat(Deep.equal(Collections.singletonMap("a", null), Collections.singletonMap("b", null)))
                .isFalse();
        assertThat(Deep.isMatch(Map.of("name", "moe", "age", 32), Map.of("age", 32)))
                .isTrue();
        assertThat(Deep.isMatch(Map.of("name", "moe"), Collections.singletonMap("age", null)))
                .isFalse();
    }

    @Test
    void aCopySharesNothingThatCanChange() {
        List<Object> inner = listOf(1);
        int[] numbers = {1};
        Map<String, Object> copy =
                Deep.copy(new TreeMap<>(Map.of("list", inner, "set", Set.of(listOf(2)), "array", numbers)));
        inner.add(2);
        numbers[0] = 2;
        assertThat(Deep.equal(copy, Map.of("list", List.of(1), "set", Set.of(List.of(2)), "array", List.of(1))))
                .isTrue();
        assertThat(copy).isInstanceOf(TreeMap.class);
    }

    @Test
    void freezesEveryLevel() {
        List<Object> frozen = Deep.freeze(listOf(new HashMap<>(Map.of("k", new HashSet<>(Set.of(1)))), new int[] {7}));
        assertThat(frozen).hasToString("[{k=[1]}, [7]]");
        for (Object level : List.of(
                frozen,
                ((Map<?, ?>) frozen.getFirst()).keySet(),
                Deep.get(frozen, 0, "k").orElseThrow(),
                frozen.getLast())) {
            assertThatThrownBy(((Collection<?>) level)::clear).isInstanceOf(UnsupportedOperationException.class);
        }
    }

    @Test
    void keepsCycles() {
        for (List<Object> copy : List.of(Deep.copy(loop(1)), Deep.freeze(loop(1)))) {
            assertThat(copy.getLast()).isSameAs(copy);
            assertThat(Deep.equal(copy, listOf(1, loop(1)))).isTrue();
            assertThat(Deep.equal(copy, listOf(1, loop(2)))).isFalse();
        }
    }

    @Test
    void goesToAnyDepth() {
        List<Object> deep = Seq.range(0, 100_000).reduce(listOf(), (inner, _) -> listOf(Map.of("k", inner)));
        assertThat(Deep.equal(Deep.copy(deep), Deep.freeze(deep))).isTrue();
    }

    @Test
    void saysSoWhenARecordContainsItself() {
        assertThatThrownBy(() -> Deep.equal(new Box(loop(1)), new Box(loop(1))))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("contains itself");
    }
}
