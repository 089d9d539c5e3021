package dev.spelunk.cli.libc;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.libc.net.SocketInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "sockets",
        description = {
            "List the TCP, UDP and Unix sockets.",
            "Fields: protocol, family, type, state (listen, established, unconnected, time_wait and TCP's others), local_address,"
                    + " local_port, remote_address, remote_port, path, uid, inode, pid, pids."
        },
        footer = {
            "  spelunk sockets -w \"protocol == 'tcp' and state == 'listen'\"",
            "  spelunk sockets -w 'local_port == 8080'"
        })
public final class SocketsCommand extends Subcommand {
    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        Layout layout = Layout.of(
                "Sockets",
                "protocol",
                "state",
                "local_address",
                "local_port",
                "remote_address",
                "remote_port",
                "pid",
                "path");
        listing.print(SocketInfo.all(), layout, out);
    }
}
