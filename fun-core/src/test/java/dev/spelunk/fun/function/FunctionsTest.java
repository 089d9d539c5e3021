package dev.spelunk.fun.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class FunctionsTest {
    private static final BiFunction<String, Integer, String> REPEAT = String::repeat;
    private static final Function3<String, Integer, Character, String> JOIN = (a, b, c) -> a + b + c;
    private static final Function<String, Integer> LENGTH = String::length;

    private final AtomicInteger calls = new AtomicInteger();

    @Test
    void rearrangesArguments() {
        assertThat(Functions.flip(REPEAT).apply(2, "a")).isEqualTo("aa");
        assertThat(Functions.flip(JOIN).apply('c', 2, "a")).isEqualTo("a2c");
        assertThat(Functions.curry(REPEAT).apply("a").apply(2)).isEqualTo("aa");
        assertThat(Functions.curry(JOIN).apply("a").apply(2).apply('c')).isEqualTo("a2c");
        assertThat(Functions.partial(LENGTH, "abc").get()).isEqualTo(3);
        assertThat(Functions.partial(REPEAT, "a").apply(3)).isEqualTo("aaa");
        assertThat(Functions.partial(JOIN, "a").apply(2, 'c')).isEqualTo("a2c");
        assertThat(Functions.withDefaults(LENGTH, "four").apply(null)).isEqualTo(4);
        assertThat(Functions.withDefaults(REPEAT, "-", 3).apply("a", null)).isEqualTo("aaa");
    }

    @Test
    void combinesFunctions() {
        assertThat(Functions.compose(List.<UnaryOperator<String>>of(s -> "hi " + s, s -> s + s))
                        .apply("mo"))
                .isEqualTo("hi momo");
        assertThat(Functions.wrap(LENGTH, (f, s) -> s + "=" + f.apply(s)).apply("ab"))
                .isEqualTo("ab=2");
        assertThat(Functions.constant(7).apply("x")).isEqualTo(7);
    }

    @Test
    void onceTriesAgainAfterAThrow() {
        Supplier<Integer> once = Functions.once(() -> 10 / calls.getAndIncrement());
        assertThatThrownBy(once::get).isInstanceOf(ArithmeticException.class);
        assertThat(List.of(once.get(), once.get())).containsExactly(10, 10);
    }

    @Test
    void memoizesNullsAndPairs() {
        Function<String, String> nothing = Functions.memoize((String _) -> calls.incrementAndGet() > 0 ? null : "");
        assertThat(Arrays.asList(nothing.apply(null), nothing.apply(null))).containsOnlyNulls();
        BiFunction<String, String, Integer> pairs = Functions.memoize((_, _) -> calls.incrementAndGet());
        assertThat(List.of(pairs.apply("a", "b"), pairs.apply("b", "a"), pairs.apply("a", "b")))
                .containsExactly(2, 3, 2);
    }

    @Test
    void memoizesRecursion() {
        Function<Integer, Long> fibonacci =
                Functions.memoizeRecursive((self, n) -> n < 2 ? (long) n : self.apply(n - 1) + self.apply(n - 2));
        assertThat(fibonacci.apply(90)).isEqualTo(2880067194370816120L);
        Function<Integer, Long> circular = Functions.memoizeRecursive(Function::apply);
        assertThatThrownBy(() -> circular.apply(1)).hasMessageContaining("its own result for 1");
    }

    @Test
    void threadsComputeEachKeyOnce() {
        Function<Integer, Integer> square = Functions.memoize((Integer n) -> {
            calls.incrementAndGet();
            LockSupport.parkNanos(100_000);
            return n * n;
        });
        AtomicLong total = new AtomicLong();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            Seq.range(0, 50)
                    .forEach(_ -> threads.execute(
                            () -> total.addAndGet(Seq.range(0, 100).sum(square::apply))));
        }
        assertThat(calls).hasValue(100);
        assertThat(total).hasValue(50 * 328_350);
    }
}
