package dev.spelunk.fun.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.function.RateLimited.Edge;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchedulerTest {
    private static final Duration TEN = Duration.ofMillis(10);

    private final TreeMap<Long, List<Runnable>> due = new TreeMap<>();
    private final List<String> log = new ArrayList<>();
    private long now;

    private final Scheduler fake = (delay, task) -> {
        List<Runnable> tasks = due.computeIfAbsent(now + delay.toMillis(), _ -> new CopyOnWriteArrayList<>());
        tasks.add(task);
        return () -> tasks.remove(task);
    };

    private void record(int argument) {
        log.add(argument + "@" + now);
    }

    private void advanceTo(long time) {
        while (!due.isEmpty() && due.firstKey() <= time) {
            now = due.firstKey();
            due.pollFirstEntry().getValue().forEach(Runnable::run);
        }
        now = time;
    }

    @ParameterizedTest
    @CsvSource({
        "throttle, LEADING, 0@0 12@12 50@50",
        "throttle, TRAILING, 8@10 12@20 50@60",
        "throttle, BOTH, 0@0 8@10 12@20 50@50",
        "debounce, LEADING, 0@0 50@50",
        "debounce, TRAILING, 12@22 50@60",
        "debounce, BOTH, 0@0 12@22 50@50"
    })
    void passesOnTheCallsAtTheEdges(String kind, Edge edge, String expected) {
        RateLimited<Integer> limited = kind.equals("throttle")
                ? fake.throttle(TEN, edge, this::record)
                : fake.debounce(TEN, edge, this::record);
        for (int time : new int[] {0, 4, 8, 12, 50}) {
            advanceTo(time);
            limited.accept(time);
        }
        advanceTo(1000);
        assertThat(String.join(" ", log)).isEqualTo(expected);
    }

    @Test
    void cancelDropsTheWaitingCallAndStartsAfresh() {
        for (RateLimited<Integer> limited :
                List.of(fake.throttle(TEN, Edge.BOTH, this::record), fake.debounce(TEN, Edge.BOTH, this::record))) {
            limited.accept(1);
            limited.accept(2);
            limited.cancel();
            limited.accept(3);
            advanceTo(now + 100);
        }
        assertThat(log).containsExactly("1@0", "3@0", "1@100", "3@100");
    }

    @Test
    void delaysAndDefers() {
        CompletableFuture<Long> later = fake.delay(TEN, () -> now);
        CompletableFuture<Long> soon = fake.defer(() -> 1 / now);
        fake.delay(TEN, () -> log.add("cancelled")).cancel(false);
        assertThat(soon).isNotDone();
        advanceTo(9);
        assertThat(soon).isCompletedExceptionally();
        assertThat(later).isNotDone();
        advanceTo(99);
        assertThat(later).isCompletedWithValue(10L);
        assertThat(log).isEmpty();
        assertThatThrownBy(() -> fake.throttle(TEN.negated(), Edge.BOTH, this::record))
                .hasMessageContaining("negative");
    }

    @Test
    void theSystemSchedulerRunsTasksOnVirtualThreads() {
        assertThat(Scheduler.system()
                        .delay(TEN, () -> Thread.currentThread().isVirtual())
                        .join())
                .isTrue();
    }
}
