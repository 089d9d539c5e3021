package dev.spelunk.systemd.internal.journal.plan;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.internal.query.Conditions;
import dev.spelunk.systemd.internal.Calls;
import java.time.Instant;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Wall-clock microseconds from {@code first} to {@code last}, both included. */
public record TimeRange(long first, long last) {
    public static final TimeRange ALL = new TimeRange(0, Long.MAX_VALUE);
    private static final TimeRange NONE = new TimeRange(Long.MAX_VALUE, 0);

    /** The least range outside which no entry passes all of the conditions. */
    public static TimeRange of(List<Criterion> conditions) {
        TimeRange range = ALL;
        for (Criterion condition : conditions) {
            range = range.within(of(condition));
        }
        return range;
    }

    private static TimeRange of(Criterion condition) {
        if (condition instanceof Criterion.And and) {
            return of(and.parts());
        } else if (condition instanceof Criterion.Or or) {
            TimeRange range = NONE;
            for (Criterion part : or.parts()) {
                range = range.hull(of(part));
            }
            return range;
        }
        if (!(condition instanceof Criterion.Test test)) {
            return ALL;
        }
        if (test.field().equals("time") && (test.value() instanceof Instant || test.value() instanceof String)) {
            return of(test, Calls::instant);
        }
        return test.field().equals("__REALTIME_TIMESTAMP") && test.value() instanceof Number
                ? of(test, micros -> micros)
                : ALL;
    }

    /** Whether just the entries in the condition's range pass it. */
    static boolean isAllOf(Criterion condition) {
        return condition instanceof Criterion.Test && !of(condition).isAll();
    }

    private static TimeRange of(Criterion.Test test, LongFunction<Object> asField) {
        return switch (test.relation()) {
            case GREATER, AT_LEAST -> from(Conditions.valueTest(test.relation(), test.value()), asField);
            case LESS, AT_MOST -> upTo(Conditions.valueTest(test.relation(), test.value()), asField);
            case EQUAL ->
                from(Conditions.valueTest(Criterion.Relation.AT_LEAST, test.value()), asField)
                        .within(upTo(Conditions.valueTest(Criterion.Relation.AT_MOST, test.value()), asField));
            default -> ALL;
        };
    }

    private static TimeRange from(Predicate<@Nullable Object> passes, LongFunction<Object> asField) {
        return new TimeRange(least(micros -> passes.test(asField.apply(micros))), Long.MAX_VALUE);
    }

    private static TimeRange upTo(Predicate<@Nullable Object> passes, LongFunction<Object> asField) {
        return new TimeRange(0, least(micros -> !passes.test(asField.apply(micros))) - 1);
    }

    /** The least number for which a test holds that then holds for every greater one. */
    private static long least(LongPredicate holds) {
        long low = 0;
        long high = Long.MAX_VALUE;
        while (low < high) {
            long middle = (low + high) >>> 1;
            if (holds.test(middle)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    public TimeRange within(TimeRange other) {
        return new TimeRange(Math.max(first, other.first), Math.min(last, other.last));
    }

    private TimeRange hull(TimeRange other) {
        return new TimeRange(Math.min(first, other.first), Math.max(last, other.last));
    }

    public boolean isAll() {
        return first == 0 && last == Long.MAX_VALUE;
    }

    public boolean contains(long micros) {
        return micros >= first && micros <= last;
    }

    @Override
    public String toString() {
        // No journal holds a time from this year on.
        boolean endless = last >= 1L << 55;
        return (first <= 0 ? "the start" : Calls.instant(first)) + " to " + (endless ? "the end" : Calls.instant(last));
    }
}
