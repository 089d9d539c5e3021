package dev.spelunk.sql.internal.table;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.RowField;
import dev.spelunk.sql.internal.table.Constraint.Operator;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns one of SQL's constraints into a {@code where}. SQLite tests each row again, so the {@code where} may pass more
 * rows, but never fewer; where the two languages could differ, nothing is handed down.
 */
record Pushdown(Query<?> query, RowField field) {
    private static final int MAX_LIST = 1000;
    private static final Pattern TIME = Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)(?: (\\d\\d:\\d\\d)(:\\d\\d)?)?");

    /** A run of characters that stand for themselves in LIKE, GLOB and {@code like}, and are unchanged in JSON. */
    private static final Pattern LITERAL = Pattern.compile("[ -~&&[^%_*?\\[\\]{}\\\\\",]]++");

    /** The start of such a run that could be the end of an escape in JSON, or a byte's number. */
    private static final Pattern OF_JSON = Pattern.compile("(?i)^u?[0-9]*+[a-f]?");

    Query<?> narrow(Operator operator, Object operand) {
        if (field.isRepeated()) {
            return query;
        }
        try {
            if (field.type() == RowField.Type.TIME) {
                return operand instanceof String text ? byTime(operator, text) : query;
            }
            return switch (operator) {
                case EQUAL -> byValues(List.of(operand));
                case IN -> byValues((List<?>) operand);
                case LESS, AT_MOST -> byOrder(operator == Operator.LESS ? Relation.LESS : Relation.AT_MOST, operand);
                // Text is above every number in SQL, and such a column may hold text.
                case GREATER, AT_LEAST ->
                    mayHoldAnything()
                            ? query
                            : byOrder(operator == Operator.GREATER ? Relation.GREATER : Relation.AT_LEAST, operand);
                case LIKE, GLOB, REGEXP ->
                    field.type() == RowField.Type.TEXT && operand instanceof String text
                            ? byPattern(operator, text)
                            : query;
            };
        } catch (ExpressionException | DateTimeException noSuchValue) {
            return query;
        }
    }

    /** In rows such as the journal's, any field may be repeated, and a number may be any text. */
    private boolean mayHoldAnything() {
        return query.fixedFields().isEmpty() || field.type() == RowField.Type.ANY;
    }

    private Criterion.Field column() {
        return Criterion.field(field.name());
    }

    private Query<?> byValues(List<?> operands) {
        List<@Nullable Object> values = new ArrayList<>();
        operands.stream().filter(Objects::nonNull).forEach(each -> values.add(equalTo(each)));
        if (values.contains(null) || values.size() > MAX_LIST) {
            return query;
        }
        return query.where(values.size() == 1 ? column().equalTo(values.getFirst()) : column().in(values));
    }

    /** What a field has to equal for its cell to equal the operand; null if that is not one value. */
    private @Nullable Object equalTo(Object operand) {
        boolean truth = operand instanceof Number number && (number.doubleValue() == 0 || number.doubleValue() == 1);
        // A question mark may be what became of half a surrogate pair.
        boolean plain = operand instanceof String text
                && !text.contains("?")
                && !(mayHoldAnything() && (text.startsWith("[") || text.startsWith("{")));
        return switch (field.type()) {
            case NUMBER -> number(operand);
            case BOOLEAN -> truth ? ((Number) operand).doubleValue() == 1 : null;
            case TEXT -> plain ? operand : null;
            default ->
                (plain && !TIME.matcher(operand.toString()).lookingAt()) || (operand instanceof Number && !truth)
                        ? operand
                        : null;
        };
    }

    private static @Nullable Object number(Object operand) {
        Object value = operand instanceof String text ? Cells.numeric(text) : operand;
        return value instanceof Long || operand instanceof Double ? value : null;
    }

    private Query<?> byOrder(Relation relation, Object operand) {
        Object bound = field.type() == RowField.Type.NUMBER ? number(operand) : null;
        return bound == null ? query : query.where(new Criterion.Test(field.name(), relation, bound));
    }

    /** Times compare as text, so one that passes lies in or beyond the day, minute or second that the operand starts with. */
    private Query<?> byTime(Operator operator, String operand) {
        Matcher time = TIME.matcher(operand);
        if (!time.lookingAt() || operand.startsWith(" 24", 10) || operand.startsWith(":60", 16)) {
            return query;
        }
        Instant start = Instant.parse(time.group(1) + "T" + Objects.toString(time.group(2), "00:00")
                + Objects.toString(time.group(3), ":00") + "Z");
        Instant end = start.plus(Duration.ofSeconds(time.group(3) != null ? 1 : time.group(2) != null ? 60 : 86_400));
        return switch (operator) {
            case GREATER, AT_LEAST -> query.where(column().atLeast(start));
            case LESS, AT_MOST -> query.where(column().lessThan(end));
            case EQUAL -> query.where(column().atLeast(start).and(column().lessThan(end)));
            default -> query;
        };
    }

    /** Hands down the pattern's literal start, or else its longest literal part. The rest differs in NULs and bytes. */
    private Query<?> byPattern(Operator operator, String pattern) {
        if (operator == Operator.REGEXP && !mayHoldAnything()) {
            return query.where(column().matches(pattern));
        }
        String plain = switch (operator) {
            case GLOB -> pattern.split("\\[", -1)[0];
            case REGEXP -> pattern.matches("[\\w :/=@-]*+") ? "*" + pattern : "";
            default -> pattern;
        };
        String best = "";
        for (Matcher run = LITERAL.matcher(plain.split("\0", -1)[0]); run.find(); ) {
            if (run.start() == 0) {
                return byGlob(operator, run.group() + "*");
            }
            String part = mayHoldAnything() ? OF_JSON.matcher(run.group()).replaceFirst("") : run.group();
            best = part.length() > best.length() ? part : best;
        }
        return best.isEmpty() ? query : byGlob(operator, "*" + best + "*");
    }

    private Query<?> byGlob(Operator operator, String glob) {
        return query.where(operator == Operator.LIKE ? column().ilike(glob) : column().like(glob));
    }
}
