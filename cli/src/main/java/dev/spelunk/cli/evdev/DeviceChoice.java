package dev.spelunk.cli.evdev;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.UsageException;
import dev.spelunk.evdev.Recording;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that picks one device of a recording, as a mixin. */
final class DeviceChoice {
    @Option(
            names = "--device",
            paramLabel = "N",
            description = "Which device, from 1, if libinput has recorded several.")
    @Nullable
    Integer number;

    Recording read(Path file) {
        if (number != null && number < 1) {
            throw new UsageException("--device counts from 1");
        }
        Recording recording = number == null ? Recording.read(file) : Recording.read(file, number);
        recording.onWarning(warning -> Output.complain("warning: " + warning.getMessage()));
        return recording;
    }
}
