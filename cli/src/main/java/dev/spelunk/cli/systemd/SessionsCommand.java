package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.systemd.login.Logins;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "sessions",
        description = {
            "List the login sessions.",
            "Fields: name, uid, state, type, class, seat, tty, display, desktop, service, remote, remoteHost."
        },
        footer = {"  spelunk sessions -w remote --fields name,uid,remoteHost"})
public final class SessionsCommand extends Subcommand {
    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        listing.print(
                Logins.sessions(), Layout.of("Login sessions", "name", "uid", "state", "type", "seat", "tty"), out);
    }
}
