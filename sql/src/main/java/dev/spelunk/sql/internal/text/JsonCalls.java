package dev.spelunk.sql.internal.text;

import dev.spelunk.sql.SqlException;
import dev.spelunk.sql.internal.text.Words.Span;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Puts a guard around each argument of a JSON function. Those functions recurse on the caller's stack for each level of a
 * document and each step of a path, and SQLite's limits on that are too high or absent. Only the running statement has the
 * guards; names and mistakes come from the text as it was written.
 */
public final class JsonCalls {
    /** The function {@code GUARD(value, role)}, where the role is an index of {@link #ROLES}. */
    public static final String GUARD = "spelunk_json_guard";

    public static final List<Role> ROLES = List.of(Role.values());

    private static final Set<String> TABLES = Set.of("json_each", "json_tree");
    private static final Set<String> EDITORS = Set.of("json_set", "json_insert", "json_replace", "json_array_insert");
    private static final Set<String> BUILDERS =
            Set.of("json_array", "json_object", "json_quote", "json_group_array", "json_group_object");
    private static final Set<String> READERS = Set.of(
            "json",
            "json_array_length",
            "json_error_position",
            "json_extract",
            "json_patch",
            "json_pretty",
            "json_remove",
            "json_type",
            "json_valid");
    private static final Set<String> TIGHTEST_OPERATORS = Set.of("||", "->", "->>");

    /** What a function makes of an argument. */
    public enum Role {
        DOCUMENT,
        /** A path that the function may create. One that it only follows ends with its document. */
        PATH,
        VALUE
    }

    private final Statement statement;
    private final Words words;
    private final boolean joinsByName;
    private final boolean hasTables;
    private final Map<Integer, String> insertions = new TreeMap<>();

    private JsonCalls(Statement statement) {
        this.statement = statement;
        this.words = new Words(statement);
        this.joinsByName = statement.has("using") || statement.has("natural");
        this.hasTables = statement.mentions(TABLES.toArray(String[]::new));
    }

    /** The text to run. */
    public static String guarded(Statement statement) {
        String text = statement.text();
        JsonCalls calls = new JsonCalls(statement);
        for (int i = 0; i < calls.words.size(); i++) {
            calls.visit(i);
        }
        StringBuilder guarded = new StringBuilder();
        int copied = 0;
        for (Map.Entry<Integer, String> each : calls.insertions.entrySet()) {
            guarded.append(text, copied, each.getKey()).append(each.getValue());
            copied = each.getKey();
        }
        return guarded.append(text, copied, text.length()).toString();
    }

    private void visit(int at) {
        String name = words.name(at);
        if (words.plain(at).startsWith("->")) {
            guard(new Span(operandStart(at), at), Role.DOCUMENT);
        } else if (name.matches("jsonb_(each|tree)") || (words.is(at + 1, "(") && name.startsWith("jsonb"))) {
            if (isFunction(name.replace("jsonb", "json"))) {
                throw refusal("binary JSON is not available: write " + name.replace("jsonb", "json"), at);
            }
        } else if (words.is(at + 1, "(") && isFunction(name)) {
            List<Span> arguments = words.arguments(at + 1);
            for (int i = 0; i < arguments.size(); i++) {
                guardArgument(name, i, arguments.get(i));
            }
        } else if (name.equals("json") && mayBeColumn(at) && hasTables) {
            // It is the hidden column of these tables, by which a document would get past its guard.
            throw refusal("beside json_each and json_tree, a column cannot be called json", at);
        }
    }

    private static boolean isFunction(String name) {
        return TABLES.contains(name) || EDITORS.contains(name) || BUILDERS.contains(name) || READERS.contains(name);
    }

    /** After a dot, in a {@code using} and as an alias, SQLite takes text for a name. */
    private boolean mayBeColumn(int at) {
        return !words.isText(at) || words.is(at - 1, ".") || joinsByName;
    }

    private void guardArgument(String function, int index, Span argument) {
        if (words.is(argument.start(), "*")) {
            return;
        } else if (BUILDERS.contains(function)) {
            guard(argument, Role.VALUE);
        } else if (index == 0 || function.equals("json_patch")) {
            guard(argument, Role.DOCUMENT);
        } else if (EDITORS.contains(function)) {
            guard(argument, index % 2 == 1 ? Role.PATH : Role.VALUE);
        }
    }

    /** A guard that ends at the same word as an earlier one lies inside that. */
    private void guard(Span span, Role role) {
        insertions.merge(words.get(span.start()).start(), " " + GUARD + "(", String::concat);
        insertions.merge(
                words.get(span.end() - 1).end(), ", " + ROLES.indexOf(role) + ")", (outer, inner) -> inner + outer);
    }

    /** An arrow binds as tightly as {@code ||}, and both group from the left. */
    private int operandStart(int arrow) {
        int start = primaryStart(arrow - 1);
        while (true) {
            int before = start - 1;
            while (words.is(before, "+") || words.is(before, "-") || words.is(before, "~")) {
                before--;
            }
            if (!TIGHTEST_OPERATORS.contains(words.plain(before))) {
                return start;
            }
            start = primaryStart(before - 1);
        }
    }

    /** The start of the name, constant, call, {@code case} or brackets that end at a word. */
    private int primaryStart(int last) {
        int start = words.partner(last);
        while (true) {
            boolean bracket = words.is(start, "(");
            if (words.is(start - 1, ".")
                    || words.is(start - 1, "collate")
                    || (words.is(start - 1, "over") && words.is(start - 2, ")"))
                    || (bracket && words.is(start - 1, "filter") && words.is(start - 2, ")"))) {
                start = words.partner(start - 2);
            } else if (bracket && words.isAtom(start - 1)) {
                start--;
            } else {
                return start;
            }
        }
    }

    private SqlException refusal(String problem, int at) {
        return new SqlException(problem + statement.place(words.get(at).start()));
    }
}
