package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.internal.expr.Evaluator;
import dev.spelunk.fun.internal.expr.Expr;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Some fields of rows, under names of their own. */
public final class Selection {
    private final Map<String, Evaluator> getters = new HashMap<>();
    private final List<String> names;
    private final Set<String> fields;

    /** Each is {@code name} or {@code alias=name}. */
    public Selection(String... chosen) {
        Map<String, String> sources = new LinkedHashMap<>();
        for (String each : chosen) {
            int equals = each.indexOf('=');
            String field = each.substring(equals + 1);
            String name = equals < 0 ? field : each.substring(0, equals);
            if (equals == 0 || sources.put(name, field) != null) {
                throw new IllegalArgumentException("'" + each + "' needs a name of its own");
            }
            getters.put(name, Evaluator.of(new Expr.Field(field)));
        }
        names = List.copyOf(sources.keySet());
        fields = Set.copyOf(sources.values());
    }

    /** The fields that it reads. */
    public Set<String> fields() {
        return fields;
    }

    /** A view of the row, which reads a field when it is asked for. */
    public Row of(Row row) {
        return new Selected(this, row);
    }

    private record Selected(Selection selection, Row row) implements Row {
        @Override
        public @Nullable Object field(String name) {
            Evaluator getter = selection.getters.get(name);
            return getter == null ? null : getter.evaluate(row);
        }

        @Override
        public List<String> fieldNames() {
            return selection.names;
        }

        @Override
        public String toString() {
            return fieldNames().stream()
                    .map(name -> name + "=" + field(name))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
    }
}
