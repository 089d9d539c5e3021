package dev.spelunk.sql.internal.sqlite;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.sql.SqlException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** SQL's {@code REGEXP}, as the query language's {@code matches}: that one neither overflows nor backtracks for ever. */
final class Regexp {
    private static final int REMEMBERED = 64;

    private final Map<String, String> subject = new HashMap<>();
    private final Query<Row> oneRow = Query.of(Seq.of(Row.of(subject)), List.of("text"));
    private final Map<String, Query<Row>> compiled = new HashMap<>();

    boolean isFound(String pattern, String text) {
        if (compiled.size() > REMEMBERED) {
            compiled.clear();
        }
        subject.put("text", text);
        try {
            return compiled.computeIfAbsent(
                                    pattern,
                                    _ -> oneRow.where(Criterion.field("text").matches(pattern)))
                            .count()
                    > 0;
        } catch (ExpressionException refused) {
            throw new SqlException("regexp: " + refused.getMessage());
        }
    }
}
