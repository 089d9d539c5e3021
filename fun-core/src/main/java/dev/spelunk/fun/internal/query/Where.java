package dev.spelunk.fun.internal.query;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.expr.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The clauses of a query or a feed, checked against the fields of its rows. It is immutable. */
public final class Where {
    private final Schema schema;
    private final List<Clause> clauses;

    /** With no clause yet. */
    public Where(Schema schema) {
        this(schema, List.of());
    }

    private Where(Schema schema, List<Clause> clauses) {
        this.schema = schema;
        this.clauses = clauses;
    }

    public Schema schema() {
        return schema;
    }

    public Where and(String expression, @Nullable Object @Nullable [] arguments) {
        return and(Clause.of(requireNonNull(expression), Values.allBound(arguments), schema));
    }

    public Where and(Criterion criterion) {
        return and(Clause.of(requireNonNull(criterion), schema));
    }

    private Where and(Clause clause) {
        for (String field : clause.fields) {
            if (schema.isFixed() && !schema.knows(field)) {
                throw new ExpressionException(
                        "unknown field '" + field + "'; the fields are " + String.join(", ", schema.names()));
            }
        }
        List<Clause> all = new ArrayList<>(clauses);
        all.add(clause);
        return new Where(schema, all);
    }

    /** The clauses for a run that starts now. In those, {@code now()} stays this moment. */
    public Where forRun() {
        List<Clause> current = new ArrayList<>();
        for (Clause clause : clauses) {
            current.add(clause.forRun());
        }
        return new Where(schema, current);
    }

    public List<Criterion> conditions() {
        List<Criterion> conditions = new ArrayList<>();
        for (Clause clause : clauses) {
            conditions.addAll(clause.conditions);
        }
        return List.copyOf(conditions);
    }

    public boolean passes(Row row) {
        for (int i = 0; i < clauses.size(); i++) {
            if (!clauses.get(i).test(row)) {
                return false;
            }
        }
        return true;
    }

    public <T extends Row> Seq<T> filter(Seq<T> rows) {
        Seq<T> passing = rows;
        for (Clause clause : clauses) {
            passing = passing.filter(clause);
        }
        return passing;
    }

    /** A query that tests each of the rows. */
    public <T extends Row> Query<T> over(Seq<T> rows) {
        return new PlannedQuery<>(PlannedQuery.scanning(rows), this);
    }

    public List<String> warnings() {
        return clauses.stream()
                .flatMap(clause -> clause.warnings.stream())
                .distinct()
                .toList();
    }

    /** The text of {@link Query#explain()}. */
    public String explain(List<String> steps, List<Criterion> indexed) {
        List<String> lines = new ArrayList<>();
        steps.forEach(step -> lines.add("source: " + step));
        indexed.forEach(condition -> lines.add("index: " + CriterionText.of(condition)));
        clauses.forEach(clause -> lines.add("filter: " + clause.text()));
        return String.join("\n", lines);
    }
}
