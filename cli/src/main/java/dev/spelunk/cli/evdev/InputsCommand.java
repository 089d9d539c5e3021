package dev.spelunk.cli.evdev;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.evdev.InputDevice;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "inputs",
        description = {
            "List the input devices.",
            "Fields: path, name, kinds (keyboard, mouse, touchpad, touchscreen, tablet, gamepad), bus, vendor, product, phys, uniq, readable."
        },
        footer = {"  spelunk inputs", "  spelunk inputs -w \"kinds == 'keyboard'\" --fields path"})
public final class InputsCommand extends Subcommand {
    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        listing.print(
                InputDevice.list(),
                Layout.of("Input devices", "path", "kinds", "vendor", "product", "readable", "name"),
                out);
    }
}
