package dev.spelunk.systemd.internal.journal.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.internal.journal.entry.FieldNames;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** What a journal's indexes can do of a query's conditions. It lets through at least the entries that pass those. */
public sealed interface Match {
    /** A condition that no index helps with. */
    record Anything() implements Match {}

    /** The field has these very bytes. */
    record Exact(String field, Bytes value) implements Match {
        public byte[] pair() {
            return ByteBuffer.allocate(field.length() + 1 + value.length())
                    .put(field.getBytes(UTF_8))
                    .put((byte) '=')
                    .put(value.toArray())
                    .array();
        }
    }

    /** The field has a value that gets through a predicate. */
    record Tested(String field, ValuePredicate predicate) implements Match {}

    record AllOf(List<Match> parts) implements Match {}

    record AnyOf(List<Match> parts) implements Match {}

    static AllOf of(List<Criterion> conditions) {
        List<Match> parts = new ArrayList<>();
        for (Criterion condition : conditions) {
            parts.add(of(condition));
        }
        return new AllOf(parts);
    }

    private static Match of(Criterion condition) {
        if (condition instanceof Criterion.And and) {
            return of(and.parts());
        } else if (condition instanceof Criterion.Or or) {
            return anyOf(or.parts());
        } else if (!(condition instanceof Criterion.Test test) || !FieldNames.isStorable(test.field())) {
            return new Anything();
        } else if (test.relation() == Criterion.Relation.EQUAL && test.value() instanceof String text) {
            return new Exact(test.field(), Bytes.of(text));
        } else if (test.relation() == Criterion.Relation.EQUAL && test.value() instanceof Bytes bytes) {
            return new Exact(test.field(), bytes);
        } else {
            return ValuePredicate.takes(test)
                    ? new Tested(test.field(), new ValuePredicate(List.of(test)))
                    : new Anything();
        }
    }

    private static Match anyOf(List<Criterion> conditions) {
        List<Match> parts = new ArrayList<>();
        // The tests of one field share one look at its values.
        Map<String, List<Criterion.Test>> tests = new LinkedHashMap<>();
        for (Criterion condition : conditions) {
            Match part = of(condition);
            if (part instanceof Anything) {
                return part;
            } else if (part instanceof Tested tested) {
                tests.computeIfAbsent(tested.field(), _ -> new ArrayList<>())
                        .addAll(tested.predicate().tests());
            } else if (part instanceof AnyOf nested) {
                parts.addAll(nested.parts());
            } else {
                parts.add(part);
            }
        }
        tests.forEach((field, all) -> parts.add(new Tested(field, new ValuePredicate(all))));
        return parts.size() == 1 ? parts.getFirst() : new AnyOf(parts);
    }

    /** Whether it lets through just the entries that pass the conditions. */
    default boolean isExact() {
        List<Match> parts =
                this instanceof AllOf all ? all.parts() : this instanceof AnyOf any ? any.parts() : List.of();
        return !(this instanceof Anything) && parts.stream().allMatch(Match::isExact);
    }

    /** Whether it lets every entry through. */
    default boolean isAll() {
        return this instanceof Anything
                || (this instanceof AllOf all && all.parts().stream().allMatch(Match::isAll))
                || (this instanceof AnyOf any && any.parts().stream().anyMatch(Match::isAll));
    }

    /** The same with the values that pass now in the place of each predicate of numbers or names, if they are few. */
    default Match resolved(Function<String, Seq<Bytes>> distinct) {
        return switch (this) {
            case AllOf(List<Match> parts) ->
                new AllOf(parts.stream().map(part -> part.resolved(distinct)).toList());
            case AnyOf(List<Match> parts) ->
                new AnyOf(parts.stream().map(part -> part.resolved(distinct)).toList());
            case Tested(String field, ValuePredicate predicate) -> {
                List<Bytes> values = predicate.few(field, distinct);
                yield values == null
                        ? this
                        : new AnyOf(values.stream()
                                .<Match>map(value -> new Exact(field, value))
                                .toList());
            }
            default -> this;
        };
    }
}
