package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.event.EventFd;
import dev.spelunk.rigs.Blocked;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class FeedGroupTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    private final FeedGroup<String> group = FeedGroup.open();
    private final List<EventFd> counters = new ArrayList<>();

    private EventFd counter() {
        counters.add(EventFd.semaphore());
        return counters.getLast();
    }

    private EventFd member(String name) {
        EventFd counter = counter();
        group.add(counter.counts().map(_ -> name));
        return counter;
    }

    private List<String> now() {
        return group.feed().seq(Duration.ZERO).toList();
    }

    @AfterEach
    void close() {
        group.close();
        counters.forEach(EventFd::close);
    }

    @Test
    void aFeedAddedDuringAWaitIsHeardAndACloseEndsTheWait() {
        Blocked<Optional<String>> reader = Blocked.on(() -> group.feed().next(LONG));
        Queue<String> readAhead = new ArrayDeque<>(List.of("a", "b"));
        group.add(Feed.of(counter().fd(), readAhead::poll));
        assertThat(reader.result()).contains("a");
        assertThat(now()).containsExactly("b");

        Blocked<Long> rest = Blocked.on(() -> group.feed().seq().count());
        group.close();
        assertThat(rest.result()).isZero();
        assertThat(counters.getFirst().fd().isOpen()).isTrue();
    }

    @Test
    void aBusyFeedDoesNotStarveAnother() {
        member("busy").add(1000);
        EventFd rare = member("rare");
        assertThat(group.feed().seq().take(5).toList()).containsOnly("busy");
        rare.add(1);
        assertThat(group.feed().seq().take(3).toList()).contains("rare");
    }

    @Test
    void feedsDropOutWhenTheyEndOrAreClosedOrRemoved() {
        EventFd shared = counter();
        Feed<String> removed = shared.counts().map(_ -> "removed");
        group.add(removed);
        group.add(shared.counts().takeWhile(_ -> false).map(_ -> "ended"));
        EventFd closed = member("closed");
        int number = closed.fd().number();
        closed.close();
        assertThat(Path.of("/proc/self/fd/" + number)).doesNotExist();
        assertThat(group.size()).isEqualTo(2);
        assertThat(List.of(group.remove(removed), group.remove(removed))).containsExactly(true, false);
        shared.add(5);
        member("in its number").add(1);
        assertThat(now()).containsExactly("in its number");
        assertThat(group.size()).isEqualTo(1);
    }

    @Test
    void idleFeedsAreNotPolled() {
        AtomicInteger polls = new AtomicInteger();
        for (int i = 0; i < 500; i++) {
            group.add(Feed.of(counter().fd(), () -> polls.incrementAndGet() < 0 ? "" : null));
        }
        for (int i = 0; i < 100; i++) {
            try (EventFd passing = member("passing")) {
                passing.add(1);
                assertThat(group.feed().next(LONG)).contains("passing");
            }
        }
        assertThat(group.feed().next(Duration.ofMillis(20))).isEmpty();
        assertThat(polls).hasValue(500);
        assertThat(group.size()).isEqualTo(500);
    }

    @Test
    void aFeedIsPolledAfterItsPatienceAndMayThrow() {
        AtomicInteger polls = new AtomicInteger();
        group.add(Feed.of(
                counter().fd(),
                () -> polls.incrementAndGet() == 3
                        ? Integer.toString(Integer.parseInt("x"))
                        : polls.get() == 5 ? "late" : null,
                () -> Optional.of(Duration.ofMillis(5))));
        assertThatThrownBy(() -> group.feed().next(LONG)).isInstanceOf(NumberFormatException.class);
        assertThat(group.feed().next(LONG)).contains("late");
    }

    @Test
    void groupsNestAndMergeButCannotHoldThemselves() {
        try (FeedGroup<String> outer = FeedGroup.open()) {
            outer.add(Feed.merge(List.of(group.feed(), counter().counts().map(_ -> "other"))));
            Blocked<Optional<String>> reader = Blocked.on(() -> outer.feed().next(LONG));
            member("inner").add(1);
            assertThat(reader.result()).contains("inner");
            assertThatThrownBy(() -> group.add(outer.feed())).hasMessageContaining("ELOOP");
            assertThat(group.size()).isEqualTo(1);
        }
    }
}
