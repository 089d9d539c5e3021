package dev.spelunk.cli.listing;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.text.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Warns of slips in the fields that flags name, where rows may have any field. A name that looks wrong is reported at once,
 * by the query's own check. Any other unknown name is reported at the end, if no row turned out to have it.
 */
final class FieldCheck {
    // A command may narrow more than once.
    private static final Set<String> WARNED = new HashSet<>();

    /** The unknown names that no row has had so far, each with its flag. */
    private final Map<String, String> unseen = new LinkedHashMap<>();

    private final Set<String> suspected = new HashSet<>();
    private @Nullable Query<?> allRows;
    private Supplier<? extends Collection<String>> namesInUse = List::of;

    void lookIn(Query<?> allRows, Supplier<? extends Collection<String>> namesInUse) {
        this.allRows = allRows;
        this.namesInUse = namesInUse;
    }

    /** Prints the warnings that one more clause has brought. Returns whether there were any. */
    static boolean reportWarnings(String origin, Query<?> before, Query<?> after) {
        List<String> added = new ArrayList<>(after.warnings());
        added.removeAll(before.warnings());
        added.forEach(warning -> warn(origin, warning));
        return !added.isEmpty();
    }

    private static void warn(String origin, String warning) {
        if (WARNED.add(warning)) {
            Output.complain("warning: " + origin + ": " + warning);
        }
    }

    /** Checks a name that a flag gives. */
    void check(String flag, String name, Query<?> source) {
        if (isKnown(name, source)) {
            return;
        }
        try {
            if (reportWarnings(flag, source, source.where(Criterion.field(name).isNotNull()))) {
                suspected.add(name);
            } else {
                unseen.putIfAbsent(name, flag);
            }
        } catch (ExpressionException noSuchMember) {
            throw new UsageException(flag + ": " + noSuchMember.getMessage());
        }
    }

    /** Remembers the unknown names in an expression that has no warning. Backquotes say that a name is meant. */
    void expect(String origin, String expression, Query<?> source) {
        for (String name : Criterion.parse(expression).fields()) {
            if (!isKnown(name, source) && !expression.contains("`" + name + "`")) {
                unseen.putIfAbsent(name, origin);
            }
        }
    }

    private static boolean isKnown(String name, Query<?> source) {
        return !source.fixedFields().isEmpty()
                || source.fields().stream().anyMatch(field -> field.name().equals(name));
    }

    <T extends Row> Seq<T> watching(Seq<T> rows) {
        return unseen.isEmpty() ? rows : rows.tap(row -> unseen.keySet().removeIf(name -> row.field(name) != null));
    }

    /** Reports the names that no row of the whole source has. */
    void reportUnseen() {
        Query<?> all = allRows;
        unseen.forEach((name, origin) -> {
            // Unlike a test for null, a pattern is answered by the indexes.
            if (all != null
                    && all.where(Criterion.field(name).like("*")).first().isEmpty()) {
                reportMissing(origin, name);
            }
        });
        unseen.clear();
    }

    void reportMissing(String origin, String name) {
        if (suspected.add(name)) {
            warn(
                    origin,
                    "no row has the field '" + name + "'"
                            + Spelling.likely(name, namesInUse.get())
                                    .filter(likely -> !likely.equals(name))
                                    .map(likely -> "; did you mean " + likely + "?")
                                    .orElse(""));
        }
    }
}
