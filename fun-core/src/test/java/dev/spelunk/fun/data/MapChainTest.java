package dev.spelunk.fun.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Pair;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class MapChainTest {
    private final Map<String, Integer> map = new TreeMap<>(Map.of("a", 1, "b", 2));
    private final MapChain<String, Integer> chain = MapChain.of(map);

    private void check(
            UnaryOperator<MapChain<String, Integer>> copying,
            UnaryOperator<MapChain<String, Integer>> inPlace,
            String expected) {
        assertThat(copying.apply(chain)).hasToString(expected);
        assertThat(map).hasToString("{a=1, b=2}");
        Map<String, Integer> changed = new TreeMap<>(map);
        assertThat(inPlace.apply(MapChain.of(changed)).toMap())
                .isSameAs(changed)
                .hasToString(expected);
    }

    @Test
    void eachOperationCopiesOrChangesInPlace() {
        Map<String, Integer> other = new TreeMap<>(Map.of("b", 7, "c", 8));
        check(c -> c.merge(other), c -> c.mergeInPlace(other), "{a=1, b=7, c=8}");
        check(c -> c.defaults(other), c -> c.defaultsInPlace(other), "{a=1, b=2, c=8}");
        check(c -> c.pick(List.of("b", "z")), c -> c.pickInPlace(List.of("b", "z")), "{b=2}");
        check(c -> c.omit(List.of("b", "z")), c -> c.omitInPlace(List.of("b", "z")), "{a=1}");
        check(c -> c.filter((_, v) -> v > 1), c -> c.filterInPlace((_, v) -> v > 1), "{b=2}");
        check(c -> c.reject((_, v) -> v > 1), c -> c.rejectInPlace((_, v) -> v > 1), "{a=1}");
        check(c -> c.mapValues((_, v) -> -v), c -> c.mapValuesInPlace((_, v) -> -v), "{a=-1, b=-2}");
        check(
                c -> c.map((k, v) -> new Pair<>(k + v, 0)),
                c -> c.mapInPlace((k, v) -> new Pair<>(k + v, 0)),
                "{a1=0, b2=0}");
        check(c -> c.rename(Map.of("b", "c")), c -> c.renameInPlace(Map.of("b", "c")), "{a=1, c=2}");
        MapChain<String, Integer> extra = MapChain.of(other).omit(List.of("c")).rename(Map.of("b", "d"));
        check(c -> c.patch(extra), c -> c.patchInPlace(extra), "{a=1, b=2, d=7}");
    }

    @Test
    void aCollisionChangesNothing() {
        assertThatThrownBy(() -> chain.patchInPlace(MapChain.of(new TreeMap<>(Map.of("A", 0, "b", 0)))))
                .hasMessage("key collision: b is there already");
        assertThatThrownBy(() -> chain.renameInPlace(Map.of("a", "b"))).hasMessageContaining("collision");
        assertThat(map).hasToString("{a=1, b=2}");
    }

    @Test
    void reads() {
        assertThat(chain.keys().join("")
                        + chain.values().join("")
                        + chain.pairs().join(""))
                .isEqualTo("ab12(a, 1)(b, 2)");
        assertThat(chain.invert()).hasToString("{1=a, 2=b}");
        assertThat(chain.findKey((_, v) -> v > 1)).contains("b");
        assertThat(MapChain.empty().findKey((_, _) -> true)).isEmpty();
    }

    @Test
    void aProxySeesEveryKindOfWrite() {
        List<String> log = new ArrayList<>();
        Map<String, Integer> proxy = ProxyMap.of(map, new ProxyMap.Writes<>() {
            @Override
            public void put(Map<String, Integer> target, String key, Integer value) {
                log.add(key + "=" + value);
                target.put(key, Math.min(value, 5));
            }

            @Override
            public void remove(Map<String, Integer> target, String key) {
                log.add("-" + key);
            }
        });
        proxy.put("c", 9);
        proxy.merge("a", 1, Integer::sum);
        proxy.entrySet().iterator().next().setValue(3);
        proxy.values().remove(2);
        proxy.remove("z");
        MapChain.of(proxy).renameInPlace(Map.of("c", "d"));
        proxy.clear();
        assertThat(log).containsExactly("c=9", "a=2", "a=3", "-b", "-c", "d=5", "-a", "-b", "-c", "-d");
        assertThat(proxy).isEqualTo(map).hasToString("{a=3, b=2, c=5, d=5}");
    }
}
