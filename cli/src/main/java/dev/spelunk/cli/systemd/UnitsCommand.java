package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.systemd.unit.UnitNames;
import dev.spelunk.systemd.unit.Units;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "units",
        description = {
            "List the units that systemd has loaded.",
            "Fields: name, type, load, active, sub, job, description."
        },
        footer = {
            "  spelunk units --failed",
            "  spelunk units 'ssh*' cron",
            "  spelunk units --user -w \"type == 'timer'\" -o json",
            "  spelunk units --files -w \"state == 'enabled'\""
        })
public final class UnitsCommand extends Subcommand {
    @Option(names = "--user", description = "Ask this user's manager, not the system's.")
    boolean user;

    @Option(names = "--files", description = "List the installed unit files instead. Fields: name, state, path.")
    boolean files;

    @Option(names = "--failed", description = "List only the units that have failed.")
    boolean failed;

    @Parameters(paramLabel = "PATTERN", description = "List only these units; a name without a type means a service.")
    List<String> patterns = new ArrayList<>();

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        if (failed && files) {
            throw new UsageException("--failed does not go with --files");
        }
        try (Units units = user ? Units.user() : Units.system()) {
            if (files) {
                listing.print(named(units.files()), Layout.of("Unit files", "name", "state", "path"), out);
            } else {
                listing.print(
                        named(failed ? units.list().where("active == 'failed'") : units.list()),
                        Layout.of("Units", "name", "load", "active", "sub", "description"),
                        out);
            }
        }
    }

    private <T extends Row> Query<T> named(Query<T> units) {
        // In a unit's name a backslash is an ordinary character.
        List<String> globs = patterns.stream()
                .map(pattern -> pattern.matches("(?s).*[*?\\[].*") ? pattern : UnitNames.complete(pattern))
                .map(pattern -> pattern.replace("\\", "\\\\"))
                .toList();
        return globs.isEmpty() ? units : units.where("name like ?", globs);
    }
}
