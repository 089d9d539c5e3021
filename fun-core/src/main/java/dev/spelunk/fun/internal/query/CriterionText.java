package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Criterion.Relation;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/** A condition in the words of the query language, for people to read. Long values are cut, so it is never parsed. */
public final class CriterionText {
    private static final int MOST_SHOWN = 50;

    private CriterionText() {}

    public static String of(Criterion condition) {
        return switch (condition) {
            case Criterion.Test(String field, Relation relation, Object value) ->
                field + " " + operator(relation) + " " + Types.shown(value);
            case Criterion.Not(Criterion operand) -> "not " + bracketed(operand);
            case Criterion.And(List<Criterion> parts) -> parts.isEmpty() ? "true" : joined(parts, " and ");
            case Criterion.Or(List<Criterion> parts) -> parts.isEmpty() ? "false" : joined(parts, " or ");
            case Criterion.Other(Set<String> fields) ->
                fields instanceof Opaque opaque ? opaque.text.get() : "a test of " + fields;
            default -> condition.toString();
        };
    }

    private static String joined(List<Criterion> parts, String joiner) {
        StringJoiner text = new StringJoiner(joiner);
        for (Criterion part : parts.subList(0, Math.min(parts.size(), MOST_SHOWN))) {
            text.add(parts.size() == 1 ? of(part) : bracketed(part));
        }
        return parts.size() > MOST_SHOWN ? text + joiner + (parts.size() - MOST_SHOWN) + " more" : text.toString();
    }

    private static String bracketed(Criterion part) {
        return part instanceof Criterion.Test || part instanceof Criterion.Not ? of(part) : "(" + of(part) + ")";
    }

    public static String operator(Relation relation) {
        return switch (relation) {
            case EQUAL -> "==";
            case NOT_EQUAL -> "!=";
            case LESS -> "<";
            case AT_MOST -> "<=";
            case GREATER -> ">";
            case AT_LEAST -> ">=";
            case CONTAINS -> "contains";
            case LIKE -> "like";
            case MATCHES -> "matches";
        };
    }
}
