package dev.spelunk.cli.listing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.StrayBytes;
import dev.spelunk.cli.Style;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A line for each row, with tabs between the cells. Backslashes and control characters are escaped as for {@code printf %b}. */
record TsvPrinter(List<Column> columns, boolean header, Output out) implements Printer {
    @Override
    public void start() {
        if (header) {
            line(Column::label);
        }
    }

    @Override
    public void row(Row row) {
        line(column -> row.field(column.field()));
    }

    private void line(Function<Column, @Nullable Object> value) {
        StringJoiner line = new StringJoiner("\t");
        columns.forEach(column -> line.add(Style.visible(escaped(value.apply(column)))));
        out.println(line.toString());
    }

    /** The backslashes are doubled before stray bytes get theirs. */
    private static String escaped(@Nullable Object value) {
        return value instanceof Bytes bytes
                ? StrayBytes.show(Bytes.of(
                        doubled(new String(bytes.toArray(), ISO_8859_1)).getBytes(ISO_8859_1)))
                : doubled(Cells.exact(value));
    }

    private static String doubled(String text) {
        return text.replace("\\", "\\\\");
    }
}
