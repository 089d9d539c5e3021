package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.udev.raw.LibUdev;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** What can be known of the udev daemon from outside. */
final class Daemon {
    private static final CFunction QUEUE = CFunction.of(LibUdev.class, "udev_queue_new");
    private static final String CONTROL = "/run/udev/control";

    private Daemon() {}

    // libudev only looks whether the file exists. The kernel's table also knows whether anyone is behind it, and lists
    // only this network namespace, which is as far as the daemon's events reach.
    static boolean isRunning() {
        if (DeviceAttributes.stat(Path.of(CONTROL)).isEmpty()) {
            return false;
        }
        try (Fd sockets = Fd.open(Path.of("/proc/self/net/unix"))) {
            return new String(sockets.readAllBytes(), ISO_8859_1).contains(" " + CONTROL + "\n");
        }
    }

    static boolean settle(Handle udev, Duration timeout) {
        Deadline deadline = Deadline.after(timeout);
        try (Handle queue =
                udev.child("the udev queue", context -> QUEUE.pointer(context), LibUdev::udev_queue_unref)) {
            BooleanSupplier empty =
                    () -> queue.call("udev_queue_get_queue_is_empty", LibUdev::udev_queue_get_queue_is_empty) > 0;
            if (empty.getAsBoolean() || !isRunning()) {
                return true;
            }
            Fd changed = queue.watch(queue.call("udev_queue_get_fd", LibUdev::udev_queue_get_fd));
            while (!empty.getAsBoolean()) {
                if (!Waiting.await(changed, LibC.POLLIN(), deadline)) {
                    return false;
                }
                queue.call("udev_queue_flush", pointer -> udev_queue_flush(pointer));
            }
            return true;
        }
    }
}
