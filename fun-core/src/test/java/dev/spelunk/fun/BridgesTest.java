package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Gatherer;
import java.util.stream.Gatherers;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BridgesTest {
    private final Tracked tracked = new Tracked();

    private static final class Recorder implements Flow.Subscriber<Object> {
        private final BlockingQueue<Object> signals = new LinkedBlockingQueue<>();
        Flow.Subscription subscription;

        Recorder(Seq<?> seq) {
            seq.publisher().subscribe(this);
        }

        Object next() throws InterruptedException {
            return signals.poll(1, TimeUnit.MINUTES);
        }

        @Override
        public void onSubscribe(Flow.Subscription given) {
            subscription = given;
        }

        @Override
        public void onNext(Object item) {
            signals.add(item);
        }

        @Override
        public void onError(Throwable failure) {
            signals.add(failure);
        }

        @Override
        public void onComplete() {
            signals.add("end");
        }
    }

    @Test
    void aStreamReleasesItsSequenceAtTheEndOnCloseAndOnAThrow() {
        assertThat(tracked.upTo(3).stream().toList()).containsExactly(0, 1, 2);
        try (Stream<Integer> stream = tracked.upTo(3).stream()) {
            assertThat(stream.findFirst()).contains(0);
        }
        assertThatThrownBy(() -> tracked.upTo(3).stream().map(n -> 1 / n).toList())
                .isInstanceOf(ArithmeticException.class);
        assertThat(tracked.closes).hasToString("[1, 1, 1]");
        assertThat(Seq.range(0, 10_000).stream().parallel().mapToLong(n -> n).sum())
                .isEqualTo(49_995_000);
    }

    @Test
    void aSequenceClosesItsStream() {
        AtomicInteger closed = new AtomicInteger();
        Tracked.gives(
                Seq.defer(() -> Seq.from(
                                Stream.iterate(0, n -> n + 1).parallel().onClose(closed::incrementAndGet)))
                        .take(2),
                "[0, 1]");
        assertThat(closed).hasValue(2);
    }

    @Test
    void aGathererMayStopAndFinish() {
        Gatherer<Integer, Void, String> untilTwo =
                Gatherer.ofSequential((_, n, out) -> n < 2 && out.push("#" + n), (_, out) -> out.push("done"));
        Tracked.gives(Seq.iterate(0, n -> n + 1).gather(untilTwo), "[#0, #1, done]");
        Tracked.gives(Seq.of(1, 2, 3).gather(Gatherers.mapConcurrent(2, n -> -n)), "[-1, -2, -3]");
    }

    @Test
    void aPublisherReadsOnlyWhatIsRequested() throws InterruptedException {
        Recorder recorder = new Recorder(tracked.upTo(3));
        recorder.subscription.request(2);
        assertThat(List.of(recorder.next(), recorder.next())).containsExactly(0, 1);
        assertThat(tracked.reads).hasValue(2);
        recorder.subscription.request(Long.MAX_VALUE);
        recorder.subscription.request(Long.MAX_VALUE);
        assertThat(List.of(recorder.next(), recorder.next())).containsExactly(2, "end");
        assertThat(tracked.closes).hasToString("[1]");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void cancellingReleasesASourceThatIsIdleOrWaiting(int requested) throws InterruptedException {
        CountDownLatch released = new CountDownLatch(1);
        Seq<Long> slow = Seq.using(
                AtomicLong::new,
                count -> {
                    while (count.get() > 0 && !Thread.currentThread().isInterrupted()) {
                        LockSupport.park();
                    }
                    return count.incrementAndGet();
                },
                _ -> released.countDown());
        Recorder recorder = new Recorder(slow);
        recorder.subscription.request(requested);
        assertThat(recorder.next()).isEqualTo(1L);
        recorder.subscription.cancel();
        assertThat(released.await(1, TimeUnit.MINUTES)).isTrue();
        assertThat(recorder.signals).isEmpty();
    }

    @Test
    void aPublisherSignalsFailures() throws InterruptedException {
        Recorder badRequest = new Recorder(Seq.of(1));
        Recorder throwing = new Recorder(tracked.upTo(1).map(n -> 1 / n));
        Recorder withNull = new Recorder(Seq.of(null, 1));
        badRequest.subscription.request(0);
        throwing.subscription.request(1);
        withNull.subscription.request(1);
        assertThat(badRequest.next()).isInstanceOf(IllegalArgumentException.class);
        assertThat(throwing.next()).isInstanceOf(ArithmeticException.class);
        assertThat(withNull.next()).isInstanceOf(NullPointerException.class);
        assertThat(tracked.closes).hasToString("[1]");
    }

    @Test
    void readsAPublisher() {
        Tracked.gives(Seq.fromPublisher(Seq.of(1, 2).publisher()), "[1, 2]");
        assertThat(Seq.fromPublisher(tracked.upTo(9).publisher()).take(2).toList())
                .containsExactly(0, 1);
        assertThat(tracked.reads).hasValue(2);
        SubmissionPublisher<String> failed = new SubmissionPublisher<>();
        failed.closeExceptionally(new ArithmeticException("lost"));
        assertThatThrownBy(Seq.fromPublisher(failed)::count).hasMessage("lost");
    }

    @Test
    void waitingForAPublisherEndsOnInterrupt() {
        Thread.currentThread().interrupt();
        assertThatThrownBy(Seq.fromPublisher(new SubmissionPublisher<String>())::count)
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }
}
