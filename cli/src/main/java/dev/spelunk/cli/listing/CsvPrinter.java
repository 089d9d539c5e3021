package dev.spelunk.cli.listing;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.spelunk.cli.Output;
import dev.spelunk.cli.Screen;
import dev.spelunk.cli.Style;
import dev.spelunk.fun.Row;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;

/** CSV. A cell that a spreadsheet would run as a formula gets an apostrophe in front. */
final class CsvPrinter implements Printer {
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|\\s*+[-=+@＝＋－＠]");
    private static final Pattern NEGATIVE = Pattern.compile("-[0-9]++(\\.[0-9]++)?(e[-+][0-9]++)?");

    private final List<Column> columns;
    private final boolean header;
    private final boolean onTerminal = Screen.isTerminal();
    private final CsvWriter csv;

    CsvPrinter(List<Column> columns, boolean header, Output out) {
        this.header = header;
        this.columns = columns;
        this.csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out, UTF_8);
    }

    @Override
    public void start() {
        if (header) {
            csv.writeRecord(
                    columns.stream().map(column -> inert(column.label())).toList());
        }
    }

    @Override
    public void row(Row row) {
        csv.writeRecord(columns.stream()
                .map(column -> inert(Cells.exact(row.field(column.field()))))
                .toList());
    }

    private String inert(String text) {
        String cell = onTerminal ? Style.visible(text) : text;
        return FORMULA.matcher(cell).lookingAt() && !NEGATIVE.matcher(cell).matches() ? "'" + cell : cell;
    }

    @Override
    public void flush() {
        try {
            csv.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
