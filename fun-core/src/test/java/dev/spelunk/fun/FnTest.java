package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class FnTest {
    private static final Fn SHOW = Arrays::toString;
    private static final Fn MINUS = Fn.lambda("|a, b| a - b");

    private final AtomicInteger calls = new AtomicInteger();
    private final Fn counter = _ -> calls.incrementAndGet();

    @Test
    void bindsByFormatWithNullsAnywhere() {
        assertThat(MINUS.bind(".A", 4).call(12)).isEqualTo(8L);
        assertThat(MINUS.bind("A.", 4).call(12)).isEqualTo(-8L);
        assertThat(SHOW.bind(".A..AA~", "two", null, "six").call(1, 3, 4, 7, null, 9))
                .isEqualTo("[1, two, 3, 4, null, six, 7, null, 9]");
        assertThat(SHOW.bind("A..", (Object[]) null).call(1)).isEqualTo("[null, 1, null]");
        assertThat(SHOW.bind(".").call(1, 2)).isEqualTo("[1]");
    }

    @Test
    void saysWhatIsWrongWithAFormat() {
        assertThatThrownBy(() -> SHOW.bind(".x"))
                .hasMessage("bad format '.x' at column 2: 'x' is not one of '.', 'A' and '~'");
        assertThatThrownBy(() -> SHOW.bind("~.")).hasMessageContaining("'~' must come last");
        assertThatThrownBy(() -> SHOW.bind("AA", 1)).hasMessage("the format 'AA' has 2 'A' for 1 values");
    }

    @Test
    void rearrangesArguments() {
        assertThat(SHOW.partial(1, Fn.PLACEHOLDER, null).call(2, 4)).isEqualTo("[1, 2, null, 4]");
        assertThat(SHOW.flip().call(1, 2, 3)).isEqualTo("[3, 2, 1]");
        assertThat(SHOW.withDefaults(7, 8, 9).call(1, null)).isEqualTo("[1, 8, 9]");
        Fn started = (Fn) SHOW.curry(3).call(1);
        assertThat(started.call(2, 3)).isEqualTo("[1, 2, 3]");
        assertThat(((Fn) started.call(4)).call(5)).isEqualTo("[1, 4, 5]");
    }

    @Test
    void combinesFunctions() {
        assertThat(Fn.lambda("|x| x * 10").compose(MINUS).call(5, 3)).isEqualTo(20L);
        assertThat(MINUS.wrap(all -> "<" + ((Fn) all[0]).call(all[2], all[1]) + ">")
                        .call(1, 3))
                .isEqualTo("<2>");
        assertThat(List.of(MINUS.negate().call(1, 1), MINUS.negate().call(2, 1)))
                .containsExactly(true, false);
        assertThat(Seq.of(1, 2, 3)
                        .filter(Fn.lambda("|n| n % 2").asPredicate())
                        .map(Fn.lambda("|n| -n")::call)
                        .toList())
                .containsExactly(-1L, -3L);
    }

    @Test
    void makesSmallFunctions() {
        assertThat(Fn.constant("x").call(1, 2)).isEqualTo("x");
        assertThat(Fn.pick(1).call(5, 6, 7)).isEqualTo(6);
        assertThat(Fn.get("a", 1).call(Map.of("a", List.of(5, 6)))).isEqualTo(6);
        assertThat(Fn.of((String s) -> s.length()).call("abc")).isEqualTo(3);
        assertThat(Fn.of((String s, Integer n) -> s.repeat(n)).call("a", 2)).isEqualTo("aa");
        assertThat(Fn.of((String a, String b, String c) -> a + b + c).call("a", "b"))
                .isEqualTo("abnull");
    }

    @Test
    void countsCalls() {
        assertThat(threeCalls(counter.once())).containsExactly(1, 1, 1);
        assertThat(threeCalls(counter.before(3))).containsExactly(1, 2, 2);
        assertThat(threeCalls(counter.before(1))).containsExactly(null, null, null);
        assertThat(threeCalls(counter.after(2))).containsExactly(null, 1, 2);
    }

    private List<Object> threeCalls(Fn function) {
        calls.set(0);
        return Seq.times(3, _ -> function.call()).toList();
    }

    @Test
    void memoizesByAllArgumentsOrByAKey() {
        Fn all = counter.memoize();
        assertThat(List.of(all.call(1, null), all.call(1, 2), all.call(1, null)))
                .containsExactly(1, 2, 1);
        Map<Object, Object> cache = new HashMap<>();
        Fn byFirst = counter.memoize(Fn.pick(0), cache);
        assertThat(List.of(byFirst.call("k", 1), byFirst.call("k", 2))).containsExactly(3, 3);
        assertThat(cache).hasToString("{k=3}");
    }
}
