package dev.spelunk.rigs;

import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A task on a virtual thread of its own that has come to wait, for a test to wake. */
public record Blocked<T>(Thread thread, FutureTask<T> task) {
    /** Starts the task, and returns once it is parked on descriptors. */
    public static <T> Blocked<T> on(Callable<T> body) {
        FutureTask<T> task = new FutureTask<>(body);
        Thread thread = Thread.ofVirtual().start(task);
        // Collecting garbage meanwhile would starve the task on a slow machine.
        Rig.poll("the task waits", () -> task.isDone() || thread.getState() == Thread.State.TIMED_WAITING, () -> {});
        Blocked<T> blocked = new Blocked<>(thread, task);
        if (task.isDone()) {
            throw new AssertionError("the task did not wait, and gave " + blocked.result());
        }
        return blocked;
    }

    /** Waits for the task's result, and throws what it threw. */
    public T result() {
        try {
            return task.get(60, TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
        } catch (InterruptedException | TimeoutException e) {
            throw new AssertionError("the task did not wake", e);
        }
    }
}
