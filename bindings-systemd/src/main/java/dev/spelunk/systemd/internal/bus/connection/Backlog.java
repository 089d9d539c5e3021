package dev.spelunk.systemd.internal.bus.connection;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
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

    private static final class Job implements Runnable {
        final Caller caller;
        final Incoming call;
        final Consumer<Incoming> answerer;
        boolean returned;

        Job(Caller caller, Incoming call, Consumer<Incoming> answerer) {
            this.caller = caller;
            this.call = call;
            this.answerer = answerer;
        }

        @Override
        public void run() {
            answerer.accept(call);
            returned = true;
        }
    }

    private final LinkedHashMap<String, Caller> callers = new LinkedHashMap<>();
    private final Map<Thread, Job> running = new HashMap<>();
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

    private static void refuseForLackOfHeap(Incoming call) {
        call.refuse(Incoming.error(SD_BUS_ERROR_NO_MEMORY(), "the service has run out of memory"));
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
            } catch (OutOfMemoryError full) {
                refuseForLackOfHeap(call);
            }
        }
    }

    private void admit(Incoming call, String name) {
        Caller caller = callers.computeIfAbsent(name, _ -> new Caller());
        long cost = Math.max(LEAST_WEIGHT, call.body().weight());
        call.whenAnswered(() -> {
            caller.weight -= cost;
            weight -= cost;
            forgetIfIdle(name, caller);
        });
        caller.weight += cost;
        weight += cost;
        caller.waiting.add(call);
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

    /** Ends this thread's last job, and returns one for it to run once it has let go of the lock, or null. */
    @Nullable
    Runnable take() {
        endJob();
        Caller caller = next();
        if (caller == null) {
            return null;
        }
        Job job = new Job(caller, caller.waiting.element(), handler == null ? Backlog::refuse : handler);
        callers.putLast(job.call.header().peer(), caller);
        running.put(Thread.currentThread(), job);
        caller.waiting.remove();
        caller.running++;
        return job;
    }

    /** If this fails, the job stays until the thread comes again. */
    private void endJob() {
        Job job = running.get(Thread.currentThread());
        if (job != null) {
            if (!job.returned) {
                refuseForLackOfHeap(job.call);
            }
            running.remove(Thread.currentThread());
            job.caller.running--;
            forgetIfIdle(job.call.header().peer(), job.caller);
        }
    }

    /** Whether a handler runs on another thread than this. */
    boolean runsElsewhere() {
        return running.size() > (running.containsKey(Thread.currentThread()) ? 1 : 0);
    }

    void clear() {
        callers.values()
                .forEach(caller -> caller.waiting.forEach(call -> call.body().discard()));
        callers.clear();
    }
}
