package dev.spelunk.systemd.internal.bus.connection;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.own.Handle;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The calls that have come and are not yet answered. Callers take turns, and each has a share of the room and of the
 * threads, so that one cannot shut the others out. Only under the connection's lock.
 */
final class Backlog {
    private static final long LEAST_WEIGHT = 64 << 10;
    private static final long ROOM_OF_A_CALLER = 1024 * LEAST_WEIGHT;
    private static final int THREADS_OF_A_CALLER = 16;
    private static final int SHARES = 4;

    private static final class Caller {
        final Deque<Incoming> waiting = new ArrayDeque<>();
        long weight;
        int running;
    }

    private final LinkedHashMap<String, Caller> callers = new LinkedHashMap<>();
    private final Set<Thread> running = new HashSet<>();
    private long weight;
    private @Nullable Consumer<Incoming> handler;

    boolean isServing() {
        return handler != null;
    }

    void setServing(@Nullable Consumer<Incoming> handler) {
        this.handler = handler;
    }

    private static void refuse(Incoming call) {
        call.refuse(Incoming.error(
                SD_BUS_ERROR_UNKNOWN_OBJECT(),
                "no object is at " + call.header().path()));
    }

    void offer(Incoming call) {
        String name = call.header().peer();
        Caller known = callers.get(name);
        if (!isServing()) {
            refuse(call);
        } else if (weight >= SHARES * ROOM_OF_A_CALLER || (known != null && known.weight >= ROOM_OF_A_CALLER)) {
            call.refuse(Incoming.error(SD_BUS_ERROR_LIMITS_EXCEEDED(), "too many calls wait for an answer"));
        } else {
            try {
                call.read();
                admit(call, name);
            } catch (ErrnoException unreadable) {
                call.refuse(Incoming.error(SD_BUS_ERROR_FAILED(), unreadable.getMessage()));
            }
        }
    }

    private void admit(Incoming call, String name) {
        Caller caller = callers.computeIfAbsent(name, _ -> new Caller());
        long cost = Math.max(LEAST_WEIGHT, call.body().weight());
        caller.waiting.add(call);
        caller.weight += cost;
        weight += cost;
        call.whenAnswered(() -> {
            caller.weight -= cost;
            weight -= cost;
            forgetIfIdle(name, caller);
        });
    }

    private void forgetIfIdle(String name, Caller caller) {
        if (caller.weight == 0 && caller.running == 0) {
            callers.remove(name);
        }
    }

    boolean hasJob() {
        return next() != null;
    }

    private @Nullable Caller next() {
        if (running.size() < SHARES * THREADS_OF_A_CALLER) {
            for (Caller caller : callers.values()) {
                if (!caller.waiting.isEmpty() && caller.running < THREADS_OF_A_CALLER) {
                    return caller;
                }
            }
        }
        return null;
    }

    /** A job for this thread to run once it has let go of the lock, or null. */
    @Nullable
    Runnable take(Handle lock) {
        Caller caller = next();
        if (caller == null) {
            return null;
        }
        Incoming call = caller.waiting.remove();
        String name = call.header().peer();
        callers.putLast(name, caller);
        caller.running++;
        running.add(Thread.currentThread());
        Consumer<Incoming> answerer = handler == null ? Backlog::refuse : handler;
        return () -> {
            answerer.accept(call);
            lock.run(_ -> {
                running.remove(Thread.currentThread());
                caller.running--;
                forgetIfIdle(name, caller);
            });
        };
    }

    /** Whether a handler runs on another thread than this. */
    boolean runsElsewhere() {
        return running.size() > (running.contains(Thread.currentThread()) ? 1 : 0);
    }

    void clear() {
        callers.values()
                .forEach(caller -> caller.waiting.forEach(call -> call.body().discard()));
        callers.clear();
    }
}
