package dev.spelunk.libc.internal.own;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Rig;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CallLockTest {
    private final CallLock lock = new CallLock();
    private int count;

    @Test
    void noThreadOfEitherKindLosesAnUpdate() throws InterruptedException {
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            threads.add((i % 2 == 0 ? Thread.ofPlatform() : Thread.ofVirtual()).start(this::countSlowly));
        }
        for (Thread thread : threads) {
            thread.join();
        }
        assertThat(count).isEqualTo(8 * 50_000);
    }

    // Giving way while holding the lock makes the others queue for it.
    @SuppressWarnings("ThreadPriorityCheck")
    private void countSlowly() {
        for (int i = 0; i < 50_000; i++) {
            lock.lock();
            int seen = count;
            if (i % 100 == 0) {
                Thread.yield();
            }
            count = seen + 1;
            lock.unlock();
        }
    }

    @Test
    void itIsHeldUntilTheOutermostUnlockAndAnInterruptIsKeptForLater() {
        lock.lock();
        lock.lock();
        lock.unlock();
        Blocked<List<Object>> waiting = Blocked.on(() -> {
            lock.lock();
            return List.of(count, Thread.currentThread().isInterrupted());
        });
        waiting.thread().interrupt();
        Rig.eventually("it has put the interrupt aside", () -> !waiting.thread().isInterrupted());
        count = 1;
        lock.unlock();
        assertThat(waiting.result()).containsExactly(1, true);
    }
}
