package dev.spelunk.cli.libc;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.libc.net.Sockets;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "sockets",
        description = {
            "List the TCP, UDP, Unix, raw and packet sockets.",
            "Fields: protocol, family, type, state (listen, established, unconnected, time_wait and TCP's others), local_address,"
                    + " local_port, remote_address, remote_port, path, uid, inode, pid, pids,"
                    + " receive_queue, send_queue, protocol_number, interface, net_namespace."
        },
        footer = {
            "  spelunk sockets -w \"protocol == 'tcp' and state == 'listen'\"",
            "  spelunk sockets -w 'local_port == 8080'"
        })
public final class SocketsCommand extends Subcommand {
    @Option(
            names = "--all-namespaces",
            description = "Also list the sockets of containers and other network namespaces.")
    boolean everywhere;

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        List<String> columns = new ArrayList<>(everywhere ? List.of("net_namespace") : List.of());
        columns.addAll(List.of(
                "protocol", "state", "local_address", "local_port", "remote_address", "remote_port", "pid", "path"));
        Sockets sockets = everywhere ? Sockets.ofAllNamespaces() : Sockets.ofThisNamespace();
        listing.print(
                sockets.onDenied(new Denials(out)).list(), Layout.of("Sockets", columns.toArray(String[]::new)), out);
    }
}
