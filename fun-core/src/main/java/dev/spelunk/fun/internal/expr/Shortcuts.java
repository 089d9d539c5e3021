package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.Criterion.Relation;
import java.time.Instant;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tests against a constant, each with a direct route for the type that the field most likely has. They are small
 * records, so in a compiled clause the JIT inlines them and folds their fields.
 */
final class Shortcuts {
    private Shortcuts() {}

    static Predicate<@Nullable Object> of(Relation relation, @Nullable Object constant) {
        Predicate<@Nullable Object> general = Relations.test(relation, constant);
        int outcomes = outcomes(relation);
        if (constant instanceof Long number && outcomes != 0) {
            return new WholeNumber(number, outcomes, general);
        }
        if (!(constant instanceof String text)) {
            return general;
        }
        Instant time = outcomes == 0 ? null : Values.instant(text);
        if (time != null) {
            return new Time(time, outcomes, general);
        }
        String literal = text.intern();
        return switch (relation) {
            case EQUAL, NOT_EQUAL -> new SameText(literal, relation == Relation.EQUAL, general);
            case CONTAINS -> new Infix(text, general);
            case LIKE -> affix(text, general);
            default -> general;
        };
    }

    private static Predicate<@Nullable Object> affix(String glob, Predicate<@Nullable Object> general) {
        boolean openStart = glob.startsWith("*");
        boolean openEnd = glob.length() > 1 && glob.endsWith("*");
        String core = glob.substring(openStart ? 1 : 0, glob.length() - (openEnd ? 1 : 0));
        for (int i = 0; i < core.length(); i++) {
            if ("*?[\\".indexOf(core.charAt(i)) >= 0) {
                return general;
            }
        }
        if (openStart) {
            return openEnd ? new Infix(core, general) : new Suffix(core, general);
        }
        return openEnd ? new Prefix(core, general) : new SameText(core, true, general);
    }

    /** A bit each for whether less, equal and greater pass. */
    private static int outcomes(Relation relation) {
        return switch (relation) {
            case LESS -> 0b001;
            case EQUAL -> 0b010;
            case AT_MOST -> 0b011;
            case GREATER -> 0b100;
            case NOT_EQUAL -> 0b101;
            case AT_LEAST -> 0b110;
            default -> 0;
        };
    }

    private static boolean passes(int outcomes, long a, long b) {
        return ((outcomes & 0b100) != 0 && a > b)
                || ((outcomes & 0b010) != 0 && a == b)
                || ((outcomes & 0b001) != 0 && a < b);
    }

    private record WholeNumber(long constant, int outcomes, Predicate<@Nullable Object> general)
            implements Predicate<@Nullable Object> {
        @Override
        public boolean test(@Nullable Object value) {
            if (value instanceof Long number) {
                return passes(outcomes, number, constant);
            }
            return value instanceof Integer number ? passes(outcomes, number, constant) : general.test(value);
        }
    }

    private record Time(Instant constant, int outcomes, Predicate<@Nullable Object> general)
            implements Predicate<@Nullable Object> {
        @Override
        public boolean test(@Nullable Object value) {
            return value instanceof Instant time ? passes(outcomes, time.compareTo(constant), 0) : general.test(value);
        }
    }

    private record SameText(String constant, boolean wanted, Predicate<@Nullable Object> general)
            implements Predicate<@Nullable Object> {
        @Override
        public boolean test(@Nullable Object value) {
            return value instanceof String text ? text.equals(constant) == wanted : general.test(value);
        }
    }

    private record Prefix(String constant, Predicate<@Nullable Object> general) implements Predicate<@Nullable Object> {
        @Override
        public boolean test(@Nullable Object value) {
            return value instanceof String text ? text.startsWith(constant) : general.test(value);
        }
    }

    private record Suffix(String constant, Predicate<@Nullable Object> general) implements Predicate<@Nullable Object> {
        @Override
        public boolean test(@Nullable Object value) {
            return value instanceof String text ? text.endsWith(constant) : general.test(value);
        }
    }

    private record Infix(String constant, Predicate<@Nullable Object> general) implements Predicate<@Nullable Object> {
        @Override
        public boolean test(@Nullable Object value) {
            return value instanceof String text ? text.contains(constant) : general.test(value);
        }
    }
}
