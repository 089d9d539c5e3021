package dev.spelunk.libc.event;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.system.SystemClock;
import dev.spelunk.rigs.Blocked;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    @Test
    void anEventFdSumsOrCountsDown() {
        try (EventFd sum = EventFd.open();
                EventFd semaphore = EventFd.semaphore()) {
            for (EventFd each : List.of(sum, sum, semaphore)) {
                each.add(2);
            }
            assertThat(sum.counts().seq(Duration.ZERO).toList()).containsExactly(4L);
            assertThat(semaphore.counts().seq(Duration.ZERO).toList()).containsExactly(1L, 1L);
        }
    }

    @Test
    void aTimerTicksUntilItIsStopped() {
        try (TimerFd timer = TimerFd.every(Duration.ofMillis(1))) {
            assertThat(timer.ticks().seq().take(3).toList()).hasSize(3).allMatch(ticks -> ticks >= 1);
            timer.stop();
            assertThat(timer.ticks().next(Duration.ofMillis(10))).isEmpty();
        }
        try (TimerFd timer = TimerFd.open(SystemClock.BOOT)) {
            Duration due = SystemClock.BOOT.now().plusMillis(20);
            timer.startAt(due, Duration.ZERO);
            assertThat(timer.ticks().next(LONG)).contains(1L);
            assertThat(SystemClock.BOOT.now()).isGreaterThanOrEqualTo(due);
        }
    }

    @ParameterizedTest
    @CsvSource({"LEVEL, 3", "EDGE, 1", "ONCE, 1"})
    void epollReportsByItsTrigger(Epoll.Trigger trigger, int times) {
        try (Epoll epoll = Epoll.open();
                OsPipe pipe = OsPipe.open()) {
            epoll.watch(pipe.reader(), trigger, Readiness.READ);
            Blocked<List<Ready>> waiter =
                    Blocked.on(() -> epoll.ready().seq().take(times).toList());
            pipe.writer().write(new byte[1]);
            assertThat(waiter.result()).hasSize(times).containsOnly(new Ready(pipe.reader(), Set.of(Readiness.READ)));
            assertThat(epoll.ready().next(Duration.ZERO).isPresent()).isEqualTo(trigger == Epoll.Trigger.LEVEL);
            epoll.watch(pipe.reader(), Epoll.Trigger.LEVEL, Readiness.READ);
            assertThat(epoll.ready().next(Duration.ZERO)).isPresent();
            epoll.unwatch(pipe.reader());
            assertThat(epoll.ready().next(Duration.ZERO)).isEmpty();
        }
    }

    @Test
    void pollSaysWhichIsReadyForWhat() {
        try (OsPipe pipe = OsPipe.open()) {
            Map<Fd, Set<Readiness>> both =
                    Map.of(pipe.reader(), Set.of(Readiness.READ), pipe.writer(), Set.of(Readiness.WRITE));
            assertThat(Poll.await(both, LONG)).containsExactly(new Ready(pipe.writer(), Set.of(Readiness.WRITE)));
            Map<Fd, Set<Readiness>> reader = Map.of(pipe.reader(), Set.of(Readiness.READ));
            assertThat(Poll.events(reader, Duration.ofMillis(5)).count()).isZero();
            pipe.writer().close();
            assertThat(Poll.events(reader, LONG).first()).contains(new Ready(pipe.reader(), Set.of(Readiness.HANG_UP)));
        }
    }

    @Test
    void waitingOnAFileForWhatNeverComesTimesOut() {
        try (Fd file = Fd.memfd("file")) {
            assertThat(Poll.await(Map.of(file, Set.of(Readiness.PRIORITY)), Duration.ofMillis(100)))
                    .isEmpty();
        }
    }
}
