package dev.spelunk.systemd;

import dev.spelunk.fun.Criterion;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Tells the runs of a unit apart by the ids in its entries. */
final class Invocations {
    private static final List<String> FIELDS =
            List.of("_SYSTEMD_INVOCATION_ID", "OBJECT_SYSTEMD_INVOCATION_ID", "INVOCATION_ID", "USER_INVOCATION_ID");

    private Invocations() {}

    static Criterion of(Id128 run) {
        return Criterion.anyOf(FIELDS.stream()
                .map(name -> Criterion.field(name).equalTo(run.toString()))
                .toList());
    }

    static List<Invocation> in(JournalQuery entries) {
        Map<String, Invocation> runs = new LinkedHashMap<>();
        // A core dump's entry has the id of the handler's own run.
        entries.where("COREDUMP_UNIT is null and COREDUMP_USER_UNIT is null")
                .forEach(entry -> FIELDS.stream()
                        .flatMap(field -> entry.text(field).stream())
                        .filter(id -> runs.containsKey(id) || id.matches("(?!0+$)\\p{XDigit}{32}"))
                        .findFirst()
                        .ifPresent(id -> runs.merge(
                                id,
                                new Invocation(Id128.parse(id), entry.time(), entry.time()),
                                (known, next) -> new Invocation(known.id(), known.first(), next.last()))));
        return List.copyOf(runs.values());
    }
}
