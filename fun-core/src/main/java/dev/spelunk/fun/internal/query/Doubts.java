package dev.spelunk.fun.internal.query;

import static dev.spelunk.fun.internal.query.Types.shown;
import static dev.spelunk.fun.internal.query.Types.writtenText;

import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.internal.expr.Expr;
import dev.spelunk.fun.internal.expr.Values;
import dev.spelunk.fun.text.Spelling;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Collects what in one clause could be meant, but probably is not. */
final class Doubts {
    private static final int MOST = 20;

    private final Types types;
    private final Schema schema;
    private final Set<String> backticked = new HashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    Doubts(Types types) {
        this.types = types;
        this.schema = types.schema();
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    private void warn(String warning) {
        if (warnings.size() < MOST) {
            warnings.add(warning);
        }
    }

    void name(String name, boolean quoted) {
        if (quoted) {
            backticked.add(name);
        } else if (schema.isOpen() && !schema.knows(name)) {
            String likely = Spelling.likely(name, schema.names()).orElse(name.toUpperCase(Locale.ROOT));
            if (!likely.equals(name)) {
                warn("rows seldom have a field " + name + "; did you mean " + likely + "?");
            }
        }
    }

    void member(String name) {
        String root = Schema.root(name);
        if (name.equals(root + ".length") && !backticked.contains(root)) {
            warn(name + " looks into a map; for the length of text, write len(" + root + ")");
        }
    }

    /** One side of an {@code or}. */
    void alternative(Expr part) {
        if (part instanceof Expr.Field(String name) && schema.isFixed() && !backticked.contains(name)) {
            Types.Type type = types.of(part);
            if (type != Types.Type.TRUTH && type != Types.Type.UNKNOWN) {
                warn(
                        name
                                + " alone beside an or passes every row in which it is not empty; compare it, or join text with +");
            }
        }
    }

    void test(Expr test, Relation relation) {
        Expr left = test.children().getFirst();
        Expr right = test.children().getLast();
        if (writtenText(left) != null && writtenText(right) != null) {
            warn("a test of " + shown(writtenText(left)) + " reads no field, so it is the same for every row");
        } else if (test instanceof Expr.In && (writtenText(right) != null || isOneText(right))) {
            warn("in with text on its right tests for equality; for a part of text, write name contains 'part'");
        }
        for (Expr value : Types.each(right)) {
            against(left, relation, value);
        }
        if (left instanceof Expr.Constant && !Conditions.ONE_WAY.contains(relation)) {
            against(right, relation, left);
        }
    }

    private boolean isOneText(Expr expr) {
        RowField field = expr instanceof Expr.Field(String name) ? schema.field(name) : null;
        return schema.isFixed() && field != null && field.type() == RowField.Type.TEXT && !field.isRepeated();
    }

    private void against(Expr subject, Relation relation, Expr value) {
        boolean equality = relation == Relation.EQUAL || relation == Relation.NOT_EQUAL;
        String field = subject instanceof Expr.Field(String name) ? name : "the value";
        String text = writtenText(value);
        if (value instanceof Expr.Field(String name)) {
            if (schema.isOpen()
                    && !schema.knows(name)
                    && !backticked.contains(name)
                    && !(subject instanceof Expr.Constant)) {
                warn(name + " is read as a field; for text, write '" + name + "'");
            }
        } else if (value instanceof Expr.Constant constant && constant.origin() == Expr.Origin.SIZE) {
            if ((equality || relation == Relation.CONTAINS) && types.of(subject) == Types.Type.TEXT) {
                warn(field + " is text, and is compared with the number " + constant.value() + "; put text in quotes");
            }
        } else if (text == null) {
            return;
        } else if (relation == Relation.LIKE) {
            pattern(text);
        } else if ((equality || relation == Relation.CONTAINS) && text.contains("*")) {
            warn("the * in " + shown(text) + " is a plain character here; for a pattern, write " + field
                    + (relation == Relation.NOT_EQUAL ? " not like " : " like ") + shown(text));
        } else if (equality
                && types.of(subject) != Types.Type.TEXT
                && text.length() == 10
                && Values.instant(text) != null) {
            warn(shown(text) + " is only that day's midnight; for the day, write " + field + " >= " + shown(text)
                    + " and " + field + " < " + shown(text) + " + 1d");
        }
    }

    private void pattern(String glob) {
        String bare = glob.replaceAll("\\\\.", "");
        int brace = bare.indexOf('{');
        int comma = brace < 0 ? -1 : bare.indexOf(',', brace);
        if (bare.contains("%") && !bare.contains("*")) {
            warn("like takes a shell pattern, in which % is a plain character; write " + shown(glob.replace('%', '*')));
        } else if (comma > 0 && bare.indexOf('}', comma) > 0) {
            int close = bare.indexOf('}', comma);
            List<String> patterns = List.of(bare.substring(brace + 1, close).split(",", 5)).stream()
                    .map(choice -> shown(bare.substring(0, brace) + choice + bare.substring(close + 1)))
                    .toList();
            warn("braces are plain characters in a pattern; write like " + patterns);
        } else if (bare.startsWith("^") || (bare.endsWith("$") && bare.contains(".*"))) {
            warn("like takes a shell pattern; for a regular expression, write matches " + shown(glob));
        }
    }
}
