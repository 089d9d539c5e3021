package dev.spelunk.systemd.internal.journal.library;

import static dev.spelunk.libc.internal.call.CFunction.check;
import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.internal.journal.plan.Match;
import dev.spelunk.systemd.internal.journal.plan.ValuePredicate;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Conditions in the one shape that the journal's indexes take: every clause has to hold, and a clause holds when any of
 * its terms does. What does not fit is left out, which only lets more entries through.
 */
record Matches(List<List<Term>> clauses) {
    // Each step through the journal visits every match, so beyond this it is quicker to test in Java.
    private static final int MOST_TERMS = 64;

    /** Holds when each of the fields has one of its values. */
    record Term(Map<String, Set<Bytes>> fields) {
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

        Match asMatch() {
            List<Match> parts = new ArrayList<>();
            fields.forEach((field, values) -> parts.add(new Match.AnyOf(values.stream()
                    .<Match>map(value -> new Match.Exact(field, value))
                    .toList())));
            return parts.size() == 1 ? parts.getFirst() : new Match.AllOf(parts);
        }
    }

    /** Translates a match. What it has of predicates is left out. */
    static Matches of(List<Match> parts) {
        List<List<Term>> clauses = new ArrayList<>();
        for (Match part : parts) {
            List<Term> terms = terms(part);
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

    /** What is left of the match, a part for each clause. */
    List<Match> asMatch() {
        return clauses.stream()
                .<Match>map(terms ->
                        new Match.AnyOf(terms.stream().map(Term::asMatch).toList()))
                .toList();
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

    private static List<Term> terms(Match match) {
        return switch (match) {
            case Match.Exact(String field, Bytes value) -> List.of(Term.of(field, Set.of(value)));
            case Match.AllOf(List<Match> parts) -> allOf(parts);
            case Match.AnyOf(List<Match> parts) when parts.size() <= ValuePredicate.FEW -> anyOf(parts);
            default -> List.of(Term.TRUE);
        };
    }

    private static List<Term> allOf(List<Match> parts) {
        List<Term> product = List.of(Term.TRUE);
        for (Match part : parts) {
            List<Term> factor = terms(part);
            if (product.size() * factor.size() <= MOST_TERMS) {
                product = product.stream()
                        .flatMap(term -> factor.stream().map(term::and))
                        .toList();
            }
        }
        return product;
    }

    private static List<Term> anyOf(List<Match> parts) {
        List<Term> merged = mergeSingleFields(
                parts.stream().flatMap(part -> terms(part).stream()).toList());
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
