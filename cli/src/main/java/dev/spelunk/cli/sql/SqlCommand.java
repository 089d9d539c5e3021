package dev.spelunk.cli.sql;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.cli.listing.TextFile;
import dev.spelunk.cli.systemd.JournalPlace;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.sql.Database;
import dev.spelunk.sql.SqlException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "sql",
        description = {
            "Run one SELECT over the machine, in SQLite's dialect.",
            "Tables: journal, files(DIR), processes, open_files, sockets, all_sockets, interfaces, addresses, routes, memory,"
                    + " pressure, cgroups, mounts, users, groups, devices, block_devices, screens, inputs, events(FILE), units,"
                    + " sessions. Within the statement, times are text in UTC."
        },
        footer = {
            "  spelunk sql \"select _SYSTEMD_UNIT, count(*) from journal where PRIORITY <= 3 group by 1 order by 2 desc\"",
            "  spelunk sql \"select name, local_port from sockets join processes using (pid) where sockets.state = 'listen'\"",
            "  spelunk sql \"select pid, path, size from open_files where deleted order by size desc limit 10\""
        })
public final class SqlCommand extends Subcommand {
    @Parameters(paramLabel = "STATEMENT", arity = "0..1", description = "Without it, or as -, standard input is read.")
    @Nullable
    String statement;

    @Option(
            names = {"-f", "--from"},
            paramLabel = "FILE",
            description = "Read the statement from a file.")
    @Nullable
    Path from;

    @Option(names = "--tables", description = "List the tables, and what their columns mean.")
    boolean listTables;

    @Mixin
    JournalPlace place = new JournalPlace();

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        if ((statement == null ? 0 : 1) + (from == null ? 0 : 1) + (listTables ? 1 : 0) > 1) {
            throw new UsageException("give only one of a statement, --from and --tables");
        }
        if (listTables) {
            listing.print(Catalog.columns(), Layout.of("Tables", "table", "column", "type", "meaning"), out);
            return;
        }
        String text = text();
        try (Tables tables = new Tables(place, text, out);
                Database database = Database.open()) {
            tables.addTo(database);
            Query<Row> result;
            try {
                result = database.queryWithInstants(text);
            } catch (SqlException mistake) {
                throw new UsageException(String.valueOf(mistake.getMessage()));
            }
            result.warnings().forEach(warning -> out.warn("warning: " + warning));
            listing.print(result, Layout.of(text.strip(), result.fixedFields().toArray(String[]::new)), out);
        }
    }

    private String text() {
        if (statement != null && !statement.equals("-")) {
            return statement;
        } else if (from != null) {
            return TextFile.read(from);
        }
        try (Fd input = Fd.duplicate(0)) {
            if (statement == null && Terminal.isTerminal(input)) {
                throw new UsageException("give a statement; see 'spelunk sql --help'");
            }
            return TextFile.read(input, "standard input");
        }
    }
}
