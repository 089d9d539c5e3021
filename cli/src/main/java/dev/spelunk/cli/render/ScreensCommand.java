package dev.spelunk.cli.render;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.screen.Screen;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "screens",
        description = {
            "List the outputs of the graphics cards, and the framebuffer devices.",
            "Fields: name, card, connector, driver, connected, width, height, modes, width_mm, height_mm, rotation."
        },
        footer = {"  spelunk screens", "  spelunk screens -w connected --fields name,modes"})
public final class ScreensCommand extends Subcommand {
    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        listing.print(
                Screen.outputs(),
                Layout.of(
                        "Screens",
                        "name",
                        "driver",
                        "connected",
                        "width",
                        "height",
                        "width_mm",
                        "height_mm",
                        "rotation"),
                out);
    }
}
