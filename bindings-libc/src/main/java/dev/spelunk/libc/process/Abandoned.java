package dev.spelunk.libc.process;

import dev.spelunk.libc.internal.threads.Background;
import java.util.ArrayList;
import java.util.List;

/**
 * Collects the children that were still running when they were closed. One thread looks at them, less and less often, and
 * ends with the last. To wait for them it would need a descriptor each, or would take the children of others.
 */
final class Abandoned {
    private static final long FIRST_PAUSE_MILLIS = 2;
    private static final long LONGEST_PAUSE_MILLIS = 1000;

    private static final List<Child.Reaper> CHILDREN = new ArrayList<>();
    private static boolean running;
    private static long pauseMillis;

    private Abandoned() {}

    static void add(Child.Reaper child) {
        if (child.collectIfEnded()) {
            return;
        }
        synchronized (CHILDREN) {
            CHILDREN.add(child);
            pauseMillis = FIRST_PAUSE_MILLIS;
            if (!running) {
                Background.repeatForAll("spelunk-reaper", Abandoned::look);
                running = true;
            }
        }
    }

    private static boolean look() throws InterruptedException {
        Thread.sleep(nextPause());
        synchronized (CHILDREN) {
            CHILDREN.removeIf(Child.Reaper::collectIfEnded);
            running = !CHILDREN.isEmpty();
            return running;
        }
    }

    private static long nextPause() {
        synchronized (CHILDREN) {
            pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
            return pauseMillis;
        }
    }
}
