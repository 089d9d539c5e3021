package dev.spelunk.fun;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class ResourcesTest {
    private final Tracked tracked = new Tracked();

    @Test
    void readsNoMoreThanItNeeds() {
        Seq<Integer> source = tracked.upTo(100);
        Map<Seq<?>, Integer> reads = Map.of(
                source.take(0), 0,
                source.take(3), 3,
                source.filter(n -> n % 2 == 0).map(n -> n).take(2), 3,
                source.chunk(3).take(2), 6,
                source.split(n -> n == 4).take(1), 5,
                source.flatMap(_ -> source).take(2), 3,
                source.zip(source).take(2), 4,
                source.take(2).concat(source).take(2), 2,
                Seq.mergeSorted(List.of(source, source), Integer::compare).take(1), 2,
                source.takeUntil(n -> n == 2).mapToInt(n -> n).take(9).boxed(), 3);
        reads.forEach((seq, expected) -> {
            seq.count();
            assertThat(tracked.reads.getAndSet(0)).isEqualTo(expected);
            Tracked.pulled(seq);
            assertThat(tracked.reads.getAndSet(0)).isEqualTo(expected);
        });
    }

    @Test
    void usingOpensAndClosesForEachPass() {
        List<String> log = new ArrayList<>();
        Seq<String> lines =
                Seq.using(() -> new ArrayDeque<>(List.of("a", "b")), Deque::poll, rest -> log.add("left " + rest));
        Tracked.gives(lines, "[a, b]");
        assertThat(lines.first()).contains("a");
        assertThat(log).containsExactly("left []", "left []", "left [b]");
    }

    @Test
    void aCloseThatThrowsHidesNeitherTheFailureNorTheOtherSources() {
        Seq<Integer> bad = Seq.using(() -> 1, n -> n, _ -> {
            throw new IllegalStateException("close");
        });
        Seq<?> zipped = Seq.zipAll(List.of(tracked.upTo(3), bad, bad)).map(_ -> {
            throw new ArithmeticException("first");
        });
        assertThatThrownBy(zipped::count)
                .hasMessage("first")
                .satisfies(e -> assertThat(e.getSuppressed()).hasSize(1));
        assertThat(tracked.closes).singleElement().hasToString("1");
    }

    @Test
    void anIteratorEndsWhenClosedHoweverOften() {
        SeqIterator<Integer> iterator = tracked.upTo(3).iterator();
        assertThat(iterator.next()).isZero();
        iterator.close();
        iterator.close();
        assertThatThrownBy(iterator::next).isInstanceOf(NoSuchElementException.class);
        assertThat(tracked.closes).singleElement().hasToString("1");
    }

    @Test
    void aCloseFromAnotherThreadLetsTheReadFinishFirst() throws Exception {
        CompletableFuture<Boolean> reading = new CompletableFuture<>();
        CompletableFuture<Boolean> proceed = new CompletableFuture<>();
        SeqIterator<Integer> iterator = tracked.upTo(3)
                .filter(_ -> reading.complete(true) && proceed.join())
                .iterator();
        FutureTask<Boolean> read = new FutureTask<>(iterator::hasNext);
        Thread.startVirtualThread(read);
        reading.join();
        assertThatThrownBy(iterator::hasNext).hasMessageContaining("already being read");
        iterator.close();
        assertThat(tracked.closes).hasToString("[0]");
        proceed.complete(true);
        assertThat(read.get()).isFalse();
        assertThat(iterator.hasNext()).isFalse();
        assertThat(tracked.closes).hasToString("[1]");
    }

    @Test
    void anAbandonedIteratorIsReleased() throws InterruptedException {
        assertThat(tracked.upTo(3).flatMap(_ -> tracked.upTo(2)).iterator().next())
                .isZero();
        for (int i = 0; i < 6000 && !tracked.allClosedOnce(); i++) {
            System.gc();
            Thread.sleep(10);
        }
        assertThat(tracked.closes).hasToString("[1, 1]");
    }

    @Test
    void aMillionElementsFitInASmallHeap() throws Exception {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx12m",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        LongChain.class.getName())
                .redirectErrorStream(true)
                .start();
        assertThat(new String(process.getInputStream().readAllBytes(), UTF_8)).isEqualTo("1000000 1000000\n");
    }

    static final class LongChain {
        private LongChain() {}

        public static void main(String[] args) {
            Seq<?> chain = Seq.generate(() -> new byte[64])
                    .flatMap(List::of)
                    .dropLast(5)
                    .windows(3)
                    .chunk(2)
                    .zip(Seq.of(1).cycle())
                    .concat(List.of())
                    .indexed()
                    .take(1_000_000);
            long pulled = 0;
            for (Object _ : chain) {
                pulled++;
            }
            System.out.println(chain.count() + " " + pulled);
        }
    }
}
