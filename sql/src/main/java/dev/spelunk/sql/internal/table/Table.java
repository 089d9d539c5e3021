package dev.spelunk.sql.internal.table;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.text.Spelling;
import dev.spelunk.sql.internal.text.Statement.Word;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;

/**
 * A source of rows. Its columns are its fields, its parameters, and the further fields that one statement names.
 *
 * @param isOpen whether rows may have fields that are not declared
 */
public record Table(
        List<RowField> fields,
        boolean isOpen,
        List<String> parameters,
        Function<List<Object>, ? extends Query<?>> rows,
        List<RowField> further) {
    /** The declared type of a time. It has the affinity of text. */
    public static final String TIME_TYPE = "TIME_TEXT";

    private static final Set<String> BEFORE_VALUE = Set.of("=", "like", "glob", "regexp");

    public static Table of(Query<?> rows) {
        return of(rows.fields(), rows.fixedFields().isEmpty(), List.of(), _ -> rows);
    }

    /** The costly fields count as further ones, so that {@code *} leaves them out. */
    public static Table of(
            List<RowField> fields,
            boolean isOpen,
            List<String> parameters,
            Function<List<Object>, ? extends Query<?>> rows) {
        List<RowField> cheap =
                fields.stream().filter(field -> !field.isCostly()).toList();
        return new Table(
                cheap,
                isOpen,
                parameters,
                rows,
                fields.stream().filter(RowField::isCostly).toList());
    }

    /** Where no fields are declared, those of the first row stand in. */
    public Table withFieldsOfFirstRow() {
        if (!fields.isEmpty() || !parameters.isEmpty()) {
            return this;
        }
        List<String> names = rows.apply(List.of()).map(Row::fieldNames).first().orElse(List.of());
        return new Table(names.stream().map(RowField::any).toList(), isOpen, parameters, rows, further);
    }

    /** Whether a name that is no column is likelier to be a further field than a slip, or text without its quotes. */
    public boolean mayHave(Word word) {
        String name = word.text();
        if (!isOpen || columns().stream().anyMatch(column -> column.name().equalsIgnoreCase(name))) {
            return false;
        }
        if (word.quote() == '`' || word.quote() == '[' || fields.contains(RowField.any(name.split("\\.", -1)[0]))) {
            return true;
        }
        return !BEFORE_VALUE.contains(word.before())
                && (!isTyped()
                        || (word.quote() == ' '
                                && name.equals(name.toUpperCase(Locale.ROOT))
                                && Spelling.likely(
                                                name,
                                                fields.stream()
                                                        .map(RowField::name)
                                                        .toList())
                                        .isEmpty()));
    }

    private boolean isTyped() {
        return fields.stream().anyMatch(field -> field.type() != RowField.Type.ANY);
    }

    /** With one more field. Beside typed fields it is text, as the journal's and udev's are. */
    public Table with(String name) {
        List<RowField> more = new ArrayList<>(further);
        more.add(isTyped() && !name.contains(".") ? RowField.text(name) : RowField.any(name));
        return new Table(fields, isOpen, parameters, rows, List.copyOf(more));
    }

    public List<RowField> columns() {
        List<RowField> columns = new ArrayList<>(fields);
        parameters.forEach(name -> columns.add(RowField.any(name)));
        columns.addAll(further);
        return columns.isEmpty() ? List.of(RowField.any("_")) : columns;
    }

    /** Which parameter a column is, or -1. */
    public int parameter(int column) {
        int index = column - fields.size();
        return index >= 0 && index < parameters.size() ? index : -1;
    }

    /** What {@code sqlite3_declare_vtab} takes. */
    public String declaration() {
        StringJoiner all = new StringJoiner(", ", "create table x(", ")");
        List<RowField> columns = columns();
        for (int i = 0; i < columns.size(); i++) {
            RowField column = columns.get(i);
            String type = column.isRepeated() ? "TEXT" : type(column);
            boolean hidden = i >= fields.size() && !(parameters.isEmpty() && further.isEmpty());
            all.add('"' + column.name().replace("\"", "\"\"") + "\" " + type + (hidden ? " HIDDEN" : ""));
        }
        return all.toString();
    }

    private static String type(RowField field) {
        return switch (field.type()) {
            case TEXT -> "TEXT";
            case TIME -> TIME_TYPE;
            case NUMBER -> "NUMERIC";
            case BOOLEAN -> "INTEGER";
            // The affinity that converts nothing.
            default -> "BLOB";
        };
    }
}
