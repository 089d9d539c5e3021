package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.systemd.login.Logins;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "machines",
        description = {"List the registered containers and virtual machines.", "Fields: name, class, interfaces."},
        footer = {"  spelunk machines -w \"class == 'vm'\" -o json"})
public final class MachinesCommand extends Subcommand {
    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        listing.print(Logins.machines(), Layout.of("Machines", "name", "class", "interfaces"), out);
    }
}
