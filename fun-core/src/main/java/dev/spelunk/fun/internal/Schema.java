package dev.spelunk.fun.internal;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.expr.PlannedQuery;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What is known of a source's fields before any row is read.
 *
 * @param names the fields that rows are known to have
 * @param isFixed whether they have no others
 * @param domains the values of those fields that do not hold just any text
 */
public record Schema(List<String> names, boolean isFixed, Map<String, Domain> domains) {
    /** For rows of which nothing is known. */
    public static final Schema ANY = open(List.of());

    /** For rows that have just these fields; or any, if none is given. */
    public static Schema fixed(List<String> names) {
        return new Schema(List.copyOf(names), !names.isEmpty(), Map.of());
    }

    /** For rows that have these fields, and others whose names are by custom in upper case. */
    public static Schema open(List<String> names) {
        return new Schema(List.copyOf(names), false, Map.of());
    }

    /** The same, with further known fields. */
    public Schema plus(List<String> others) {
        List<String> all = new ArrayList<>(names);
        all.addAll(others);
        return new Schema(List.copyOf(all), isFixed, domains);
    }

    /** The same, with a domain for some of the fields. */
    public Schema with(Domain domain, String... fields) {
        Map<String, Domain> all = new HashMap<>(domains);
        for (String field : fields) {
            all.put(field, domain);
        }
        return new Schema(names, isFixed, Map.copyOf(all));
    }

    /** A query that tests each of the rows. */
    public <T extends Row> Query<T> query(Seq<T> rows) {
        return planned(PlannedQuery.scanning(rows));
    }

    /** A query with pushdown. */
    public <T extends Row> Query<T> planned(Planner<T> planner) {
        return new PlannedQuery<>(requireNonNull(planner), this, List.of());
    }

    /** Whether the name, or its part before a dot, is a known field. */
    public boolean knows(String name) {
        return names.contains(name) || names.contains(name.split("\\.", -1)[0]);
    }

    /** Whether a name that stands where a value would is most likely text that lacks its quotes. */
    public boolean takesForText(String name) {
        return !names.isEmpty() && !knows(name) && (isFixed || !name.equals(name.toUpperCase(Locale.ROOT)));
    }
}
