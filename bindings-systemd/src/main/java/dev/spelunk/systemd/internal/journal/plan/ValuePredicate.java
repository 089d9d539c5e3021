package dev.spelunk.systemd.internal.journal.plan;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.CriterionText;
import dev.spelunk.libc.ErrnoException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Tests of one field, of which a value has to pass any. The query language itself judges, so the two cannot disagree. */
public final class ValuePredicate {
    /** Beyond so many values, a lookup of each is no gain. */
    public static final int FEW = 512;

    private static final String VALUE = "V";

    private final List<Criterion.Test> tests;
    private @Nullable Literals literals;
    private @Nullable Query<Candidate> query;

    /** A value to test, and the source's own number for it. */
    public record Candidate(Object value, long key) implements Row {
        @Override
        public Object field(String name) {
            return value;
        }

        @Override
        public List<String> fieldNames() {
            return List.of(VALUE);
        }
    }

    ValuePredicate(List<Criterion.Test> tests) {
        this.tests = tests;
    }

    /** Whether only an entry that has the field can pass the test. */
    static boolean takes(Criterion.Test test) {
        return test.relation() != Criterion.Relation.NOT_EQUAL
                && (test.value() instanceof Number || test.value() instanceof String);
    }

    List<Criterion.Test> tests() {
        return tests;
    }

    /** Those of the candidates that pass. */
    public Seq<Candidate> passing(Seq<Candidate> candidates) {
        if (query == null) {
            List<Criterion> any = new ArrayList<>();
            tests.forEach(test -> any.add(new Criterion.Test(VALUE, test.relation(), test.value())));
            query = Query.of(Seq.<Candidate>of()).where(Criterion.anyOf(any));
        }
        return query.over(candidates);
    }

    /** Bytes of which a value that passes has to hold some. */
    public Literals literals() {
        if (literals == null) {
            literals = Literals.of(tests);
        }
        return literals;
    }

    /** The values that pass; null if they are many or out of reach, or if finding them is a search of free text. */
    @Nullable
    List<Bytes> few(String field, Function<String, Seq<Bytes>> distinct) {
        boolean names = field.endsWith("UNIT") || field.endsWith("SLICE");
        if (!names && !tests.stream().allMatch(test -> test.value() instanceof Number)) {
            return null;
        }
        try {
            List<Bytes> values = passing(distinct.apply(field)
                            .map(value -> new Candidate(Bytes.textOrBytes(value.toArray(), 0, value.length()), 0)))
                    .map(each -> each.value() instanceof Bytes exact
                            ? exact
                            : Bytes.of(each.value().toString()))
                    .take(FEW + 1)
                    .toList();
            return values.size() > FEW ? null : values;
        } catch (ErrnoException damagedIndex) {
            return null;
        }
    }

    @Override
    public String toString() {
        return tests.stream()
                .map(test -> CriterionText.operator(test.relation()) + " " + test.value())
                .collect(Collectors.joining(" or "));
    }
}
