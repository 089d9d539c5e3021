package dev.spelunk.sql.internal.sqlite;

import dev.spelunk.sql.raw.Sqlite;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * One connection's access to SQLite's heap. The only way to stop SQLite in any phase of compiling is to make its
 * allocations fail, and its limit for that holds for the whole process. So running statements wait at their gates meanwhile.
 */
final class HeapGate {
    private static final boolean HAS_LIMIT = Runs.SQLITE.has("sqlite3_hard_heap_limit64");
    private static final Duration LONGEST_WAIT = Duration.ofMillis(500);
    private static final long PAUSE = TimeUnit.MICROSECONDS.toNanos(200);

    private static final Set<HeapGate> ALL = Collections.newSetFromMap(new WeakHashMap<>());
    private static final Object SHUTTING = new Object();
    private static volatile boolean shut;
    private static int shutdowns;

    private volatile boolean inside;

    HeapGate() {
        synchronized (ALL) {
            ALL.add(this);
        }
    }

    /** Call it before SQLite may allocate. */
    void enter() {
        inside = true;
        while (shut) {
            inside = false;
            LockSupport.parkNanos(PAUSE);
            inside = true;
        }
    }

    /** Lets a shutdown pass. A compilation is not inside, and goes on. */
    void giveWay() {
        if (inside) {
            enter();
        }
    }

    /** Call it before anything that may wait. */
    void leave() {
        inside = false;
    }

    /** A number that changes with each shutdown. It waits for the end of one that is under way. */
    static int shutdowns() {
        synchronized (SHUTTING) {
            return shutdowns;
        }
    }

    /**
     * Makes SQLite's allocations fail until a thread has ended, or for half a second. Returns how many bytes were freed
     * meanwhile: what that thread held, since the others stood still.
     */
    static long starve(Thread compiler) {
        synchronized (SHUTTING) {
            shutdowns++;
            shut = true;
            try {
                awaitOthers();
                long before = Sqlite.sqlite3_memory_used();
                if (HAS_LIMIT) {
                    withoutHeap(compiler);
                } else {
                    awaitEnd(compiler);
                }
                return before - Sqlite.sqlite3_memory_used();
            } finally {
                shut = false;
            }
        }
    }

    private static void withoutHeap(Thread compiler) {
        long soft = Sqlite.sqlite3_soft_heap_limit64(-1);
        long hard = Sqlite.sqlite3_hard_heap_limit64(1);
        try {
            awaitEnd(compiler);
        } finally {
            Sqlite.sqlite3_hard_heap_limit64(hard);
            Sqlite.sqlite3_soft_heap_limit64(soft);
        }
    }

    private static void awaitOthers() {
        List<HeapGate> gates;
        synchronized (ALL) {
            gates = List.copyOf(ALL);
        }
        long start = System.nanoTime();
        for (HeapGate gate : gates) {
            while (gate.inside && hasTime(start)) {
                LockSupport.parkNanos(PAUSE);
            }
        }
    }

    private static void awaitEnd(Thread compiler) {
        for (long start = System.nanoTime(); compiler.isAlive() && hasTime(start); ) {
            LockSupport.parkNanos(PAUSE);
        }
    }

    private static boolean hasTime(long start) {
        return System.nanoTime() - start < LONGEST_WAIT.toNanos();
    }
}
