package dev.spelunk.fun.internal.query;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a source's fields before any row is read.
 *
 * @param fields the fields that rows are known to have
 * @param isFixed whether they have no others
 * @param domains how constants are read for those fields whose type does not say it
 */
public record Schema(List<RowField> fields, boolean isFixed, Map<String, Domain> domains) {
    /** For rows of which nothing is known. */
    public static final Schema ANY = open(List.of());

    /** For rows that have just these fields; or any, if none is given. */
    public static Schema fixed(List<RowField> fields) {
        return new Schema(List.copyOf(fields), !fields.isEmpty(), Map.of());
    }

    /** The same, for fields of any type. */
    public static Schema named(List<String> names) {
        return fixed(names.stream().map(RowField::any).toList());
    }

    /** For rows that have these fields, and others of text, whose names are by custom in upper case. */
    public static Schema open(List<RowField> fields) {
        return new Schema(List.copyOf(fields), false, Map.of());
    }

    /** That of any query. One that wraps another of ours gets the inner one's, with its domains. */
    public static <T extends Row> Schema of(Query<T> query) {
        try {
            if (query.over(Seq.of()) instanceof PlannedQuery<T> planned
                    && planned.fixedFields().equals(query.fixedFields())) {
                return planned.clauses().schema();
            }
        } catch (UnsupportedOperationException notForOtherRows) {
            // Then all that is known is what it declares.
        }
        return new Schema(List.copyOf(query.fields()), !query.fixedFields().isEmpty(), Map.of());
    }

    /** The same, with a domain for some of the fields. */
    public Schema with(Domain domain, String... names) {
        Map<String, Domain> all = new HashMap<>(domains);
        for (String name : names) {
            all.put(name, domain);
        }
        return new Schema(fields, isFixed, Map.copyOf(all));
    }

    /** A query that tests each of the rows. */
    public <T extends Row> Query<T> query(Seq<T> rows) {
        return planned(PlannedQuery.scanning(rows));
    }

    /** A query with pushdown. */
    public <T extends Row> Query<T> planned(Planner<T> planner) {
        return new PlannedQuery<>(requireNonNull(planner), new Where(this));
    }

    public List<String> names() {
        return fields.stream().map(RowField::name).toList();
    }

    @Nullable
    RowField field(String name) {
        for (RowField field : fields) {
            if (field.name().equals(name)) {
                return field;
            }
        }
        return null;
    }

    /** How constants are read for a field; null if any will do. */
    @Nullable
    Domain domain(String name) {
        RowField field = field(name);
        if (domains.containsKey(name) || field == null) {
            return domains.get(name);
        }
        return switch (field.type()) {
            case NUMBER -> Scalar.NUMBER;
            case TIME -> Scalar.TIME;
            case BOOLEAN -> Scalar.BOOLEAN;
            case TEXT, ANY -> field.choices().isEmpty() ? null : new Choices(field.choices());
        };
    }

    /** Whether it was made by {@link #open}, with some fields. */
    boolean isOpen() {
        return !isFixed && !fields.isEmpty();
    }

    /** Whether the name, or its part before a dot, is a known field. */
    boolean knows(String name) {
        return field(name) != null || field(root(name)) != null;
    }

    static String root(String name) {
        return name.split("\\.", -1)[0];
    }

    /** Whether a name that stands where a value would is most likely text that lacks its quotes. */
    boolean takesForText(String name) {
        return !fields.isEmpty() && !knows(name) && (isFixed || !isUpperCase(name));
    }

    static boolean isUpperCase(String name) {
        return name.equals(name.toUpperCase(Locale.ROOT));
    }

    // It is the key of a cache. The generated methods would take a new JVM tens of milliseconds to link.

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof Schema schema
                        && isFixed == schema.isFixed
                        && fields.equals(schema.fields)
                        && domains.equals(schema.domains));
    }

    @Override
    public int hashCode() {
        return fields.isEmpty()
                ? 0
                : 31 * fields.size() + fields.getFirst().name().hashCode();
    }
}
