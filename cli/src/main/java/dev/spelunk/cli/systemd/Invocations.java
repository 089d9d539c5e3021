package dev.spelunk.cli.systemd;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Criterion;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalQuery;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The runs of one unit, each known by the id in its entries. */
record Invocations(Journal journal, List<String> units, List<String> userUnits, UnaryOperator<JournalQuery> ofBoot) {
    private static final List<String> FIELDS =
            List.of("_SYSTEMD_INVOCATION_ID", "OBJECT_SYSTEMD_INVOCATION_ID", "INVOCATION_ID", "USER_INVOCATION_ID");

    /** The entries of a run. */
    static JournalQuery of(JournalQuery query, Id128 run) {
        return query.where(Criterion.anyOf(FIELDS.stream()
                .map(name -> Criterion.field(name).equalTo(run.toString()))
                .toList()));
    }

    /** The run that an id, an offset or both name. */
    Id128 find(String which) {
        Optional<Id128> found = which.matches("\\p{XDigit}{32}")
                ? Optional.of(Id128.parse(which))
                        .filter(id -> of(journal.entries(), id).first().isPresent())
                : Spans.pick(which, all().stream().map(Boot::id).toList());
        return found.orElseThrow(
                () -> new IllegalStateException("the journal has no invocation " + which + "; see --list-invocations"));
    }

    /** The runs, the oldest first. Each has an id and two dates, as a boot does. */
    List<Boot> all() {
        if (units.size() + userUnits.size() != 1) {
            throw new UsageException("invocations are those of one unit: give one -u or --user-unit");
        }
        Map<String, Boot> runs = new LinkedHashMap<>();
        // A core dump's entry has the id of the handler's own run.
        ofBoot.apply(journal.entries().ofUnits(units, userUnits))
                .where("COREDUMP_UNIT is null and COREDUMP_USER_UNIT is null")
                .forEach(entry -> FIELDS.stream()
                        .flatMap(field -> entry.text(field).stream())
                        .filter(id -> runs.containsKey(id) || id.matches("(?!0+$)\\p{XDigit}{32}"))
                        .findFirst()
                        .ifPresent(id -> runs.put(
                                id,
                                new Boot(
                                        Id128.parse(id),
                                        runs.containsKey(id) ? runs.get(id).first() : entry.time(),
                                        entry.time()))));
        return List.copyOf(runs.values());
    }
}
