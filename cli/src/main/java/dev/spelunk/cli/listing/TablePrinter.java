package dev.spelunk.cli.listing;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Style;
import dev.spelunk.fun.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** An aligned table. The first rows set the widths; after those it streams, and a column widens when it must. */
final class TablePrinter implements Printer {
    private static final int SAMPLE = 1000;

    /** A longer cell pushes the rest of its own line aside, and leaves the column as it is. */
    private static final int WIDEST = 100;

    private final List<Column> columns;
    private final Layout layout;
    private final boolean header;
    private final Output out;
    private final int[] widths;
    private final boolean[] numeric;
    private final List<String[]> waiting = new ArrayList<>();
    private boolean streaming;

    TablePrinter(List<Column> columns, Layout layout, boolean header, Output out) {
        this.header = header;
        this.columns = columns;
        this.layout = layout;
        this.out = out;
        widths = new int[columns.size()];
        numeric = new boolean[columns.size()];
    }

    @Override
    public void row(Row row) {
        String[] cells = new String[columns.size()];
        for (int i = 0; i < cells.length; i++) {
            String field = columns.get(i).field();
            Object value = row.field(field);
            numeric[i] |= value instanceof Number;
            cells[i] = layout.cell(row, field, value);
        }
        waiting.add(measure(cells));
        if (streaming || waiting.size() == SAMPLE) {
            flush();
        }
    }

    @Override
    public void flush() {
        if (header && !streaming) {
            String[] heading = new String[columns.size()];
            Arrays.setAll(heading, i -> Style.visible(columns.get(i).label().toUpperCase(Locale.ROOT)));
            out.println(out.style().bold(line(measure(heading))));
        }
        streaming = true;
        waiting.forEach(cells -> out.println(line(cells)));
        waiting.clear();
    }

    private String[] measure(String[] cells) {
        for (int i = 0; i < cells.length; i++) {
            int width = width(cells[i]);
            widths[i] = width > WIDEST ? widths[i] : Math.max(widths[i], width);
        }
        return cells;
    }

    private String line(String[] cells) {
        StringBuilder line = new StringBuilder();
        int owed = 0;
        for (int i = 0; i < cells.length; i++) {
            int padding = Math.max(0, widths[i] - width(cells[i]));
            owed += numeric[i] ? padding : 0;
            if (!cells[i].isEmpty()) {
                line.repeat(' ', owed).append(cells[i]);
                owed = 0;
            }
            owed += (numeric[i] ? 0 : padding) + 2;
        }
        return line.toString();
    }

    /** Columns on a terminal: none for a combining mark, two for East Asian characters and emoji. */
    private static int width(String text) {
        int width = 0;
        for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
            int c = text.codePointAt(i);
            if (c < 0x300) {
                width++;
            } else if (Character.getType(c) != Character.NON_SPACING_MARK && Character.getType(c) != Character.FORMAT) {
                boolean wide = Character.isIdeographic(c)
                        || Character.isEmojiPresentation(c)
                        || (c >= 0x3000 && c <= 0x33ff)
                        || (c >= 0xac00 && c <= 0xd7a3)
                        || (c >= 0xff01 && c <= 0xff60);
                width += wide ? 2 : 1;
            }
        }
        return width;
    }
}
