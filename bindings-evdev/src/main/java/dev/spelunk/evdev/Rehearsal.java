package dev.spelunk.evdev;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.wait.Deadline;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

/** Has the JVM load and link the way of an event when the first device is opened, so that no event waits for that. */
final class Rehearsal {
    /** The JVM generates code for a method handle once more at its 128th call. */
    private static final int ROUNDS = 160;

    private static final AtomicBoolean DONE = new AtomicBoolean();

    private Rehearsal() {}

    static void once(Handle device, EventReader reader) {
        if (DONE.getAndSet(true)) {
            return;
        }
        try (Handle scratch = device.child("the rehearsal", pointer -> pointer, _ -> {})) {
            DirectWait wait = scratch.use(_ -> new DirectWait(scratch, reader.ready));
            Seq<InputEvent> events = Seq.<EventReader, InputEvent>using(
                    () -> reader,
                    each -> {
                        wait.await(Deadline.after(Duration.ZERO));
                        return each.rehearse();
                    },
                    _ -> {});
            InputEvent.SCHEMA
                    .query(events)
                    .filter(event -> event.type() >= 0)
                    .map(InputEvent::value)
                    .take(ROUNDS)
                    .forEach(_ -> {});
        }
    }
}
