package dev.spelunk.cli.evdev;

import dev.spelunk.cli.IdleTimeout;
import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recorder;
import dev.spelunk.libc.ErrnoException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "record",
        description = "Record a device in evemu's format, until Ctrl-C.",
        footer = {
            "  spelunk record /dev/input/event3 typing.events",
            "  spelunk record /dev/input/event3 --timeout 5 > typing.events"
        })
public final class RecordCommand extends Subcommand {
    private static final Duration LAST_EVENTS = Duration.ofSeconds(5);

    @Parameters(index = "0", paramLabel = "DEVICE", description = "A node from 'spelunk inputs'.")
    Path path = Path.of("");

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "FILE",
            description = "A new file; by default, standard output.")
    @Nullable
    Path file;

    @Option(names = "--limit", paramLabel = "N", description = "Stop after N events.")
    long limit = Long.MAX_VALUE;

    @Mixin
    IdleTimeout timeout = new IdleTimeout();

    @Override
    protected void run(Output out) {
        if (limit < 0) {
            throw new UsageException("--limit cannot be negative");
        }
        Duration idle = timeout.duration();
        CountDownLatch finished = new CountDownLatch(1);
        Thread main = Thread.currentThread();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> interruptAndAwait(main, finished)));
        try (InputDevice device = InputDevice.open(path);
                Recorder recorder = file == null
                        ? Recorder.create(out, device.description(), device.stateAsRead())
                        : Recorder.create(file, device.description(), device.stateAsRead())) {
            try {
                device.events(idle).take(limit).forEach(recorder::write);
            } catch (ErrnoException failure) {
                if (!Thread.interrupted()) {
                    throw failure;
                }
                // What happened before the Ctrl-C may still be in the kernel's queue.
                device.events(Duration.ZERO).forEach(recorder::write);
            }
            if (device.isUnplugged()) {
                out.warn(device + " was unplugged; the recording is complete");
            }
        } finally {
            finished.countDown();
        }
    }

    private static void interruptAndAwait(Thread main, CountDownLatch finished) {
        main.interrupt();
        try {
            var _ = finished.await(LAST_EVENTS.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
