package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.systemd.unit.Units;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "units",
        description = {
            "List the units that systemd has loaded.",
            "Fields: name, type, load, active, sub, job, description."
        },
        footer = {
            "  spelunk units -w \"active == 'failed'\"",
            "  spelunk units --user -w \"type == 'timer'\" -o json",
            "  spelunk units --files -w \"state == 'enabled'\""
        })
public final class UnitsCommand extends Subcommand {
    @Option(names = "--user", description = "Ask this user's manager, not the system's.")
    boolean user;

    @Option(names = "--files", description = "List the installed unit files instead. Fields: name, state, path.")
    boolean files;

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        try (Units units = user ? Units.user() : Units.system()) {
            if (files) {
                listing.print(units.files(), Layout.of("Unit files", "name", "state", "path"), out);
            } else {
                listing.print(units.list(), Layout.of("Units", "name", "load", "active", "sub", "description"), out);
            }
        }
    }
}
