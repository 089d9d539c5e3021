package dev.spelunk.cli.libc;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.libc.process.ProcessInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "processes",
        description = {
            "List the processes.",
            "Fields: pid, ppid, name, cmdline, exe, uid, user, state (running, sleeping, blocked, stopped, traced, zombie, idle),"
                    + " threads, rss (bytes), cpu (seconds), started, cgroup, unit, swap, pss, read_bytes, write_bytes, descriptors, descriptor_limit, net_namespace."
                    + " Those from pss on are read only if they are named."
        },
        footer = {
            "  spelunk processes --sort -rss --limit 10",
            "  spelunk processes -w \"cpu > 1min and started > now() - 1h\"",
            "  spelunk processes -w \"exe like '* (deleted)'\" --fields pid,name,unit"
        })
public final class ProcessesCommand extends Subcommand {
    @Mixin
    Listing listing = new Listing();

    /** As with pgrep, the command does not find itself, though its command line has the words that it searches for. */
    public static <T extends Row> Query<T> ofOthers(Query<T> rows) {
        return rows.where(
                Criterion.field("pid").notEqualTo(ProcessHandle.current().pid()));
    }

    @Override
    protected void run(Output out) {
        Layout layout = Layout.of("Processes", "pid", "ppid", "user", "state", "rss", "cpu", "name", "cmdline");
        listing.print(
                ofOthers(ProcessInfo.all(new Denials(out))),
                layout.size("rss").size("pss").size("swap"),
                out);
    }
}
