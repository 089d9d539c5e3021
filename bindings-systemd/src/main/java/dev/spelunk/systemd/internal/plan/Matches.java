package dev.spelunk.systemd.internal.plan;

import static dev.spelunk.libc.internal.call.CFunction.check;
import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.internal.entry.FieldNames;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Conditions in the one shape that the journal's indexes take: every clause has to hold, and a clause holds when any of
 * its terms does. What does not fit is left out, which only lets more entries through.
 */
public record Matches(List<List<Term>> clauses) {
    public static final Matches ALL = new Matches(List.of());

    // Each step through the journal visits every match, so beyond these it is quicker to test in Java.
    private static final int MOST_TERMS = 64;
    private static final int MOST_VALUES = 512;

    /** Holds when each of the fields has one of its values. */
    public record Term(Map<String, Set<Bytes>> fields) {
        private static final Term TRUE = new Term(Map.of());

        static Term of(String field, Set<Bytes> values) {
            return new Term(Map.of(field, values));
        }

        // Two tests of one field may be passed by two of its values, so they do not intersect: one is dropped.
        Term and(Term other) {
            Map<String, Set<Bytes>> both = new LinkedHashMap<>(fields);
            other.fields.forEach(both::putIfAbsent);
            return new Term(both);
        }

        @Override
        public String toString() {
            StringJoiner all = new StringJoiner(" and ");
            fields.forEach((field, values) -> all.add(
                    field + "=" + values.stream().map(Bytes::toString).sorted().collect(Collectors.joining("|"))));
            return all.toString();
        }
    }

    /** The entries that have this value. */
    public static Matches of(String field, String value) {
        return new Matches(List.of(List.of(Term.of(field, Set.of(Bytes.of(value))))));
    }

    /**
     * Translates a query's conditions.
     *
     * @param distinct a field's values as they are now; null for a reader that will also see later entries
     */
    public static Matches of(List<Criterion> conditions, @Nullable Function<String, Seq<Bytes>> distinct) {
        List<List<Term>> clauses = new ArrayList<>();
        for (Criterion condition : conditions) {
            List<Term> terms = terms(condition, distinct);
            if (!isTrue(terms)) {
                clauses.add(terms);
            }
        }
        return new Matches(clauses);
    }

    /** Whether no entry can pass. */
    public boolean isImpossible() {
        return clauses.contains(List.<Term>of());
    }

    /** A line for each clause. */
    public List<String> describe() {
        List<String> lines = new ArrayList<>();
        for (List<Term> terms : clauses) {
            StringJoiner any = new StringJoiner(" or ", "match ", "");
            terms.forEach(term -> any.add(term.fields().size() > 1 ? "(" + term + ")" : term.toString()));
            lines.add(terms.isEmpty() ? "match nothing: no value in the journal passes" : any.toString());
        }
        return lines;
    }

    public void addTo(MemorySegment journal) {
        try (Arena arena = Arena.ofConfined()) {
            for (List<Term> terms : clauses) {
                for (Term term : terms) {
                    term.fields()
                            .forEach((field, values) -> values.forEach(value -> add(journal, field, value, arena)));
                    check(sd_journal_add_disjunction(journal), "sd_journal_add_disjunction", "");
                }
                check(sd_journal_add_conjunction(journal), "sd_journal_add_conjunction", "");
            }
        }
    }

    private static void add(MemorySegment journal, String field, Bytes value, Arena arena) {
        MemorySegment pair = arena.allocate(field.length() + 1L + value.length());
        pair.asByteBuffer().put((field + "=").getBytes(UTF_8)).put(value.toArray());
        check(sd_journal_add_match(journal, pair, pair.byteSize()), "sd_journal_add_match", field);
    }

    private static List<Term> terms(Criterion condition, @Nullable Function<String, Seq<Bytes>> distinct) {
        return switch (condition) {
            case Criterion.Test test when FieldNames.isStorable(test.field()) -> test(test, distinct);
            case Criterion.And(List<Criterion> parts) -> allOf(parts, distinct);
            case Criterion.Or(List<Criterion> parts) when parts.size() <= MOST_VALUES -> anyOf(parts, distinct);
            default -> List.of(Term.TRUE);
        };
    }

    private static List<Term> test(Criterion.Test test, @Nullable Function<String, Seq<Bytes>> distinct) {
        Object value = test.value();
        if (test.relation() == Criterion.Relation.EQUAL && (value instanceof String || value instanceof Bytes)) {
            Bytes exact = value instanceof Bytes bytes ? bytes : Bytes.of((String) value);
            return List.of(Term.of(test.field(), Set.of(exact)));
        }
        return value instanceof Number && Probe.isComparison(test)
                ? byValue(test.field(), Probe.of(test), distinct)
                : List.of(Term.TRUE);
    }

    /** A number has many spellings and a range many members, so the journal is asked which of them it holds. */
    private static List<Term> byValue(
            String field, Predicate<Object> passes, @Nullable Function<String, Seq<Bytes>> distinct) {
        if (distinct == null) {
            return List.of(Term.TRUE);
        }
        List<Bytes> values;
        try {
            values = distinct.apply(field)
                    .filter(value -> passes.test(value.toString()))
                    .take(MOST_VALUES + 1)
                    .toList();
        } catch (ErrnoException damagedIndex) {
            return List.of(Term.TRUE);
        }
        if (values.isEmpty()) {
            return List.of();
        }
        return List.of(values.size() > MOST_VALUES ? Term.TRUE : Term.of(field, Set.copyOf(values)));
    }

    private static List<Term> allOf(List<Criterion> parts, @Nullable Function<String, Seq<Bytes>> distinct) {
        List<Term> product = List.of(Term.TRUE);
        for (Criterion part : parts) {
            List<Term> factor = terms(part, distinct);
            if (product.size() * factor.size() <= MOST_TERMS) {
                product = product.stream()
                        .flatMap(term -> factor.stream().map(term::and))
                        .toList();
            }
        }
        return product;
    }

    private static List<Term> anyOf(List<Criterion> parts, @Nullable Function<String, Seq<Bytes>> distinct) {
        List<Term> terms = new ArrayList<>();
        Map<String, Predicate<Object>> numbers = new LinkedHashMap<>();
        for (Criterion part : parts) {
            // The numbers of one field share one look at its values.
            if (part instanceof Criterion.Test test
                    && test.value() instanceof Number
                    && Probe.isComparison(test)
                    && FieldNames.isStorable(test.field())) {
                numbers.merge(test.field(), Probe.of(test), Predicate::or);
            } else {
                terms.addAll(terms(part, distinct));
            }
        }
        numbers.forEach((field, passes) -> terms.addAll(byValue(field, passes, distinct)));
        List<Term> merged = mergeSingleFields(terms);
        return isTrue(merged) || merged.size() > MOST_TERMS ? List.of(Term.TRUE) : merged;
    }

    private static List<Term> mergeSingleFields(List<Term> terms) {
        List<Term> merged = new ArrayList<>();
        Map<String, Set<Bytes>> singles = new LinkedHashMap<>();
        for (Term term : terms) {
            if (term.fields().size() == 1) {
                term.fields()
                        .forEach((field, values) -> singles.computeIfAbsent(field, _ -> new HashSet<>())
                                .addAll(values));
            } else {
                merged.add(term);
            }
        }
        singles.forEach((field, values) -> merged.add(Term.of(field, values)));
        return merged;
    }

    private static boolean isTrue(List<Term> terms) {
        return terms.stream().anyMatch(term -> term.fields().isEmpty());
    }
}
