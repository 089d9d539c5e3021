package dev.spelunk.cli.listing;

import dev.spelunk.fun.Row;
import java.util.List;

/** What {@code --count-by} makes of rows. One thread adds rows, and another may ask for the result on Ctrl-C. */
public interface Summary {
    /** The fields of the rows that it gives. */
    List<String> names();

    /** Takes a source's own counts. Returns false if it has none, and then the rows are added. */
    boolean ask(Counter source);

    void add(Row row);

    /** The fields that it counts by, and that no row has had. */
    List<String> unseenFields();

    List<Row> rows(String format);

    Layout layout(Layout source, String format);
}
