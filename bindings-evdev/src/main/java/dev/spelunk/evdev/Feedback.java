package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.spelunk.evdev.raw.ff_effect;
import dev.spelunk.evdev.raw.input_event;
import dev.spelunk.evdev.raw.uinput_ff_erase;
import dev.spelunk.evdev.raw.uinput_ff_upload;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.threads.Background;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What readers send back to a virtual device. A program that uploads an effect is blocked until the device answers,
 * so with force feedback a thread answers at once, and passes the other events on through a pipe.
 */
final class Feedback {
    private final Fd source;
    final Map<Integer, Rumble.Effect> rumbles = new ConcurrentHashMap<>();

    Feedback(Handle handle, Fd uinput, boolean forceFeedback) {
        if (!forceFeedback) {
            source = uinput;
            return;
        }
        OsPipe pipe = OsPipe.open();
        handle.onClose(pipe::close);
        pipe.reader().setNonBlocking(true);
        source = pipe.reader();
        Background.repeat("spelunk-uinput", () -> {
            try {
                feed(uinput).seq().forEach(event -> serve(event, uinput, pipe.writer()));
            } catch (IllegalStateException | ErrnoException ended) {
                // The device was closed in the middle of an answer, and nobody waits for one any more.
                pipe.close();
            }
            return false;
        });
    }

    Feed<InputEvent> events() {
        return InputEvent.asRows(feed(source));
    }

    private static Feed<InputEvent> feed(Fd fd) {
        return Feed.<InputEvent>of(fd, () -> {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment event = input_event.allocate(arena);
                return Transfer.readNow(fd, event) == 0 ? null : Structs.event(event.toArray(JAVA_BYTE));
            }
        });
    }

    private void serve(InputEvent event, Fd uinput, Fd onward) {
        try (Arena arena = Arena.ofConfined()) {
            if (event.is(Codes.EV_UINPUT, UI_FF_UPLOAD())) {
                MemorySegment upload = uinput_ff_upload.allocate(arena);
                uinput_ff_upload.request_id(upload, event.value());
                // A request that has timed out is gone, and needs no answer.
                if (FdCalls.IOCTL_POINTER.attempt(uinput, UI_BEGIN_FF_UPLOAD(), upload) == 0) {
                    MemorySegment effect = uinput_ff_upload.effect(upload);
                    if (ff_effect.type(effect) == Codes.FF_RUMBLE) {
                        rumbles.put((int) ff_effect.id(effect), Rumble.Effect.read(effect));
                    }
                    FdCalls.IOCTL_POINTER.attempt(uinput, UI_END_FF_UPLOAD(), upload);
                }
            } else if (event.is(Codes.EV_UINPUT, UI_FF_ERASE())) {
                MemorySegment erase = uinput_ff_erase.allocate(arena);
                uinput_ff_erase.request_id(erase, event.value());
                if (FdCalls.IOCTL_POINTER.attempt(uinput, UI_BEGIN_FF_ERASE(), erase) == 0) {
                    rumbles.remove(uinput_ff_erase.effect_id(erase));
                    FdCalls.IOCTL_POINTER.attempt(uinput, UI_END_FF_ERASE(), erase);
                }
            } else if (onward.awaitWritable(Duration.ZERO)) {
                onward.write(Structs.of(event.micros(), event.type(), event.code(), event.value()));
            }
        }
    }
}
