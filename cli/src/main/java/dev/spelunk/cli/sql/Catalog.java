package dev.spelunk.cli.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/**
 * What each column means. It comes from a resource, so it needs no library, journal or bus. There a line names the tables
 * that the indented lines below it belong to, and each of those has a column, its type and its meaning.
 */
final class Catalog {
    private record Column(String table, String name, String type, String meaning) {}

    private static final RowFields<Column> FIELDS = new RowFields<Column>()
            .with(RowField.text("table"), Column::table)
            .with(RowField.text("column"), Column::name)
            .with(RowField.text("type"), Column::type)
            .with(RowField.text("meaning"), Column::meaning);

    private Catalog() {}

    static Query<Row> columns() {
        List<String> tables = new ArrayList<>();
        List<Column> columns = new ArrayList<>();
        String[] current = {};
        for (String line : text().split("\n", 0)) {
            if (line.startsWith(" ")) {
                String[] cells = line.strip().split(" \\| ", 3);
                for (String table : current) {
                    columns.add(new Column(table, cells[0], cells[1], cells[2]));
                }
            } else {
                current = line.split(" ", 0);
                tables.addAll(List.of(current));
            }
        }
        Seq<Column> byTable = Seq.from(tables)
                .distinct()
                .flatMap(table -> Seq.from(columns).filter(column -> column.table.equals(table)));
        return Query.of(byTable.map(FIELDS::row), FIELDS);
    }

    private static String text() {
        try (InputStream in = requireNonNull(Catalog.class.getResourceAsStream("columns.txt"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
