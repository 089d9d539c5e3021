package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.fun.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/** journalctl's small tables. Their cells are numbers, ids, dates and checked names, so none needs escaping. */
final class PlainTable {
    private PlainTable() {}

    /** Of several columns, the first is aligned to the right. */
    static void text(List<String> headings, List<List<String>> cells, boolean quiet, Output out) {
        List<List<String>> lines = new ArrayList<>(cells);
        if (!quiet) {
            lines.addFirst(headings);
        }
        int[] widths = new int[headings.size()];
        for (List<String> line : lines) {
            Arrays.setAll(widths, i -> Math.max(widths[i], line.get(i).length()));
        }
        for (List<String> line : lines) {
            StringBuilder text = new StringBuilder();
            for (int i = 0; i < widths.length - 1; i++) {
                String padding = " ".repeat(widths[i] - line.get(i).length());
                text.append(i == 0 ? padding + line.get(i) : line.get(i) + padding)
                        .append(' ');
            }
            out.println(text + line.getLast());
        }
    }

    /** One array, in one of the forms of JSON. */
    static void json(List<Row> rows, String format, Output out) {
        boolean pretty = format.equals("json-pretty");
        String[] breaks = pretty ? new String[] {"\n", "\n\t", "\n\t\t"} : new String[] {"", "", ""};
        StringJoiner array = new StringJoiner("," + breaks[1], "[" + breaks[1], breaks[0] + "]").setEmptyValue("[]");
        for (Row row : rows) {
            StringJoiner object = new StringJoiner("," + breaks[2], "{" + breaks[2], breaks[1] + "}");
            for (String name : row.fieldNames()) {
                object.add('"'
                        + name
                        + (pretty ? "\" : " : "\":")
                        + (row.field(name) instanceof String text ? '"' + text + '"' : row.field(name)));
            }
            array.add(object.toString());
        }
        out.println(
                format.equals("json-sse")
                        ? "data: " + array + "\n"
                        : (format.equals("json-seq") ? "\036" : "") + array);
    }
}
