package dev.spelunk.sql.internal.sqlite;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.text.Spelling;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.bind.NativeText;
import dev.spelunk.sql.SqlException;
import dev.spelunk.sql.internal.table.Cells;
import dev.spelunk.sql.internal.table.Table;
import dev.spelunk.sql.internal.table.Warned;
import dev.spelunk.sql.internal.text.Doubts;
import dev.spelunk.sql.internal.text.InOperands;
import dev.spelunk.sql.internal.text.JsonCalls;
import dev.spelunk.sql.internal.text.Kinds;
import dev.spelunk.sql.internal.text.Mismatches;
import dev.spelunk.sql.internal.text.Statement;
import dev.spelunk.sql.raw.Sqlite;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A statement that SQLite has accepted, with its tables' columns settled. Once made it does not change. */
public final class Prepared {
    private static final int MAX_FURTHER_FIELDS = 200;
    private static final Pattern UNKNOWN = Pattern.compile(
            "no such (column|table|function): \"?(.*?)(?:\" - should this be.*)?|cannot join using (column) (.*) - .*");

    final List<String> names;

    /** SQLite does not report a collation that is inside the subquery of an IN. */
    final boolean mayHideCollation;

    /** The tables whose row ids SQLite asks for, as for a RIGHT JOIN. That takes a whole copy of each. */
    final Set<Integer> numbered = new HashSet<>();

    /**
     * The tables that SQLite would scan once for each side of an OR, and then tell the rows apart by their ids. One pass is
     * cheaper than the copy for that, so here two narrow scans are given a higher cost than a whole one.
     */
    final Set<Integer> unsplit = new HashSet<>();

    private final Statement statement;
    private final @Nullable InOperands inOperands;
    private final String guarded;

    /** For each column of the result, its name before any renaming, and its declared type or "" for an expression. */
    private final List<String> headings = new ArrayList<>();

    private final List<String> declaredTypes = new ArrayList<>();
    private final List<@Nullable Object> arguments = new ArrayList<>();
    private final List<Supplier<Table>> sources;
    private final Map<Integer, Table> named = new TreeMap<>();
    private final Runs runs;
    private final List<String> columns;

    public Prepared(String text, @Nullable Object @Nullable [] given, Map<String, Supplier<Table>> tables, Runs runs) {
        runs.requireOpen();
        this.statement = new Statement(text);
        this.mayHideCollation = statement.has("collate") && statement.has("in");
        this.inOperands = VirtualTables.TAKES_LISTS ? null : new InOperands(statement);
        this.names = List.copyOf(tables.keySet());
        this.sources = List.copyOf(tables.values());
        this.runs = runs;
        for (Object each : given == null ? new Object[1] : given) {
            if (each instanceof Collection && !text.toLowerCase(Locale.ROOT).contains("json")) {
                throw new SqlException("a list is bound as JSON: write in (select value from json_each(?))");
            }
            arguments.add(Cells.bound(each));
        }
        columns = settle();
        guarded = JsonCalls.guarded(statement);
        Set<Integer> asked = tablesAskedForRowIds();
        while (statement.has("or") && unsplit.addAll(asked)) {
            asked = tablesAskedForRowIds();
        }
        numbered.addAll(asked);
    }

    /** Reads that from the compiled program, in which an instruction is an address, an opcode and its operands. */
    private Set<Integer> tablesAskedForRowIds() {
        Map<Object, Long> registers = new HashMap<>();
        Map<Object, Integer> tablesOfCursors = new HashMap<>();
        Set<Object> cursors = new HashSet<>();
        Run run = start("explain ");
        try (Connection connection = run.connection) {
            for (List<@Nullable Object> each; (each = connection.step(run.statement)) != null; ) {
                Long first = (Long) requireNonNull(each.get(2));
                switch (String.valueOf(each.get(1))) {
                    case "Integer" -> registers.put(requireNonNull(each.get(3)), first);
                    case "Rowid" -> cursors.add(first);
                    case "VFilter" -> {
                        // SQLite's own tables, such as json_each, have no mark.
                        if (VirtualTables.MARK.equals(each.get(5))) {
                            long scan = requireNonNull(registers.get(each.get(4)));
                            tablesOfCursors.put(first, connection.tables.tableOf((int) scan));
                        }
                    }
                    default -> {}
                }
            }
        }
        tablesOfCursors.keySet().retainAll(cursors);
        return Set.copyOf(tablesOfCursors.values());
    }

    /** Whether what SQLite offers as an equality may be an IN, which it does not handle well. */
    boolean mayHideIn(Table table, int column) {
        return inOperands != null
                && inOperands.mayInclude(table.columns().get(column).name());
    }

    /** A table that a statement names for the first time. It is made by the caller, not by the thread that compiles. */
    private static final class Unmade extends RuntimeException {
        final int number;

        Unmade(int number) {
            super(null, null, false, false);
            this.number = number;
        }
    }

    Table table(int number) {
        return named.computeIfAbsent(number, _ -> {
            Table table = sources.get(number).get();
            return statement.takesEveryColumn() ? table.withFieldsOfFirstRow() : table;
        });
    }

    void requireMade(int number) {
        if (!named.containsKey(number)) {
            throw new Unmade(number);
        }
    }

    private Connection connect() {
        StackRoom.require();
        return new Connection(runs, check -> new VirtualTables(this, check));
    }

    /** Compiles the statement until each name that could be a further field is a column. Returns the result's names. */
    private List<String> settle() {
        for (int tries = 0; ; ) {
            Connection connection = connect();
            try (connection) {
                return compile(connection).withPointer(this::inspect);
            } catch (Connection.Refusal refusal) {
                Matcher unknown = UNKNOWN.matcher(String.valueOf(refusal.getMessage()));
                if (!unknown.matches()) {
                    throw mistake(refusal, connection.tables.withoutArguments);
                }
                int group = unknown.group(1) != null ? 1 : 3;
                String name = unknown.group(group + 1);
                if (!unknown.group(group).equals("column") || tries++ == MAX_FURTHER_FIELDS || !addField(name)) {
                    throw unknown(unknown.group(group), name, refusal.offset);
                }
            }
        }
    }

    private NativeHandle compile(Connection connection) {
        while (true) {
            try {
                return connection.prepare(statement.text(), statement);
            } catch (Unmade unmade) {
                connection.enter(() -> table(unmade.number));
            }
        }
    }

    private List<String> inspect(MemorySegment compiled) {
        int wanted = Sqlite.sqlite3_bind_parameter_count(compiled);
        if (Sqlite.sqlite3_stmt_readonly(compiled) == 0) {
            throw new SqlException("only SELECT is allowed, and this statement would write");
        } else if (wanted != arguments.size()) {
            throw new SqlException("the statement takes " + wanted + " arguments, not " + arguments.size());
        }
        List<String> all = new ArrayList<>();
        for (int i = 0; i < Sqlite.sqlite3_column_count(compiled); i++) {
            String name =
                    NativeText.text(Sqlite.sqlite3_column_name(compiled, i)).orElseThrow();
            headings.add(name);
            declaredTypes.add(
                    NativeText.text(Sqlite.sqlite3_column_decltype(compiled, i)).orElse(""));
            String free = name;
            for (int copy = 2; all.contains(free); copy++) {
                free = name + "_" + copy;
            }
            all.add(free);
        }
        return List.copyOf(all);
    }

    private boolean addField(String reported) {
        Statement.Word word = statement.find(reported);
        boolean added = false;
        for (Map.Entry<Integer, Table> each : named.entrySet()) {
            if (word != null && each.getValue().mayHave(word)) {
                each.setValue(each.getValue().with(word.text()));
                added = true;
            }
        }
        return added;
    }

    private SqlException mistake(Connection.Refusal refusal, @Nullable String withoutArguments) {
        String message = String.valueOf(refusal.getMessage());
        if (message.equals("no query solution") && withoutArguments != null) {
            return new SqlException("a table lacks its arguments: write " + withoutArguments);
        }
        Statement.Word word = statement.find(message.replaceFirst("^near \"(.*)\": syntax error$|^.*: (.*)$", "$1$2"));
        int at = message.equals("incomplete input")
                ? statement.text().stripTrailing().length()
                : -1;
        return new SqlException(message + place(refusal.offset, word == null ? at : word.start()));
    }

    private String place(int offset, int guess) {
        return offset >= 0 ? statement.place(statement.indexOfByte(offset)) : guess >= 0 ? statement.place(guess) : "";
    }

    private SqlException unknown(String kind, String reported, int offset) {
        Statement.Word word = statement.find(reported);
        List<String> known = new ArrayList<>(kind.equals("table") ? names : List.of());
        String hint = "";
        if (kind.equals("column")) {
            named.values().forEach(table -> table.columns().forEach(column -> known.add(column.name())));
            if (word != null && (word.quote() == '"' || word.before().equals("="))) {
                hint = "; text goes in single quotes";
            }
            if (named.values().stream().anyMatch(Table::isOpen)) {
                hint += "; any other field is named in upper case, or in backquotes";
            }
        }
        return new SqlException(
                "no such " + kind + " '" + reported + "'" + place(offset, word == null ? -1 : word.start())
                        + Spelling.nearest(word == null ? reported : word.text(), known)
                                .map(near -> "; the nearest is " + near)
                                .orElse("")
                        + hint);
    }

    private record Run(Connection connection, NativeHandle statement) {}

    private Seq<List<@Nullable Object>> run(String prefix) {
        return Seq.<Run, List<@Nullable Object>>using(
                () -> start(prefix), run -> run.connection.step(run.statement), run -> run.connection.close());
    }

    private Run start(String prefix) {
        Connection connection = connect();
        return NativeHandle.wrap(connection, _ -> {
            NativeHandle compiled;
            try {
                compiled = connection.prepare(prefix + guarded, statement);
            } catch (Connection.Refusal refusal) {
                // The statement was accepted without its guards, which lengthen the names of a subquery's columns.
                throw new SqlException(refusal.getMessage() + "; give the JSON expression a name with AS");
            }
            connection.bind(compiled, arguments);
            return new Run(connection, compiled);
        });
    }

    /** The result, with its times as instants or as SQLite's text. */
    public Query<Row> query(boolean withInstants) {
        List<String> steps = run("explain query plan ")
                .map(step -> String.valueOf(step.getLast()).replaceFirst(" VIRTUAL TABLE INDEX.*", ""))
                .toList();
        List<RowField> read = named.values().stream()
                .flatMap(table -> table.columns().stream())
                .toList();
        Kinds kinds = new Kinds(statement, read, arguments);
        List<String> doubts = Stream.concat(
                        Doubts.of(statement, read).stream(), Mismatches.of(statement, kinds).stream())
                .toList();
        Query<Row> result = withInstants
                ? withInstants(kinds, steps)
                : Query.planned(
                        _ -> new Planner.Plan<>(run("").map(cells -> new Result(columns, cells)), steps), columns);
        return doubts.isEmpty() ? result : new Warned(result, doubts);
    }

    private Query<Row> withInstants(Kinds kinds, List<String> steps) {
        RowFields<List<@Nullable Object>> fields = new RowFields<>();
        for (int i = 0; i < columns.size(); i++) {
            int column = i;
            String declared = declaredTypes.get(i);
            fields = declared.equals(Table.TIME_TYPE) || (declared.isEmpty() && kinds.isTime(headings.get(i)))
                    ? fields.with(RowField.time(columns.get(i)), cells -> Cells.instant(cells.get(column)))
                    : fields.with(RowField.any(columns.get(i)), cells -> cells.get(column));
        }
        Seq<Row> rows = run("").map(fields::row);
        return Query.planned(_ -> new Planner.Plan<>(rows, steps), fields);
    }

    private record Result(List<String> fieldNames, List<@Nullable Object> cells) implements Row {
        @Override
        public @Nullable Object field(String name) {
            int column = fieldNames.indexOf(name);
            return column < 0 ? null : cells.get(column);
        }

        @Override
        public String toString() {
            Map<String, @Nullable Object> all = new LinkedHashMap<>();
            fieldNames.forEach(name -> all.put(name, field(name)));
            return all.toString();
        }
    }
}
