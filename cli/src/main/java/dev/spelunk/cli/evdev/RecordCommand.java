package dev.spelunk.cli.evdev;

import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.SYN_DROPPED;

import dev.spelunk.cli.IdleTimeout;
import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.evdev.DeviceState;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.Recorder;
import java.io.IOException;
import java.io.InterruptedIOException;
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
    protected void run(Output out) throws IOException {
        if (limit < 0) {
            throw new UsageException("--limit cannot be negative");
        }
        Duration idle = timeout.duration();
        CountDownLatch finished = new CountDownLatch(1);
        try (InputDevice device = InputDevice.open(path)) {
            DeviceState start = device.stateAsRead();
            Capture capture = new Capture(device, idle);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> stopAndAwait(capture, finished)));
            // The heading is the sign that the recording has begun.
            try (Recorder recorder = file == null
                    ? Recorder.create(out, device.description(), start)
                    : Recorder.create(file, device.description(), start)) {
                write(capture, recorder, out);
            }
            if (device.isUnplugged()) {
                out.warn(device + " was unplugged, which ends the recording");
            }
        } catch (InterruptedException e) {
            throw new InterruptedIOException("interrupted");
        } finally {
            finished.countDown();
        }
    }

    private void write(Capture capture, Recorder recorder, Output out) throws InterruptedException {
        for (long written = 0; written < limit; written++) {
            InputEvent event = capture.next();
            if (event == null) {
                return;
            }
            recorder.write(event);
            if (event.is(EV_SYN, SYN_DROPPED)) {
                out.warn("events were lost after the first " + written + ": the kernel's buffer ran over");
            }
        }
    }

    private static void stopAndAwait(Capture capture, CountDownLatch finished) {
        capture.stop();
        try {
            if (!finished.await(LAST_EVENTS.toMillis(), TimeUnit.MILLISECONDS)) {
                Output.complain("the last events were lost: they could not be written in time");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
