package dev.spelunk.cli.udev;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Draws devices as a tree, each under the nearest of its ancestors that are shown. */
final class Tree {
    /** A row at one of its places. */
    private record Drawn(Row row, String branch) implements Row {
        @Override
        public @Nullable Object field(String name) {
            return row.field(name);
        }

        @Override
        public List<String> fieldNames() {
            return row.fieldNames();
        }
    }

    private final String key;
    private final Function<String, List<String>> parents;
    private final Set<String> shown;
    private final Map<String, List<Row>> children = new HashMap<>();
    private final List<Drawn> ordered = new ArrayList<>();

    /** The field {@code key} tells the rows apart, and {@code parents} leads from a key to those right above it. */
    Tree(List<? extends Row> rows, String key, Function<String, List<String>> parents) {
        this.key = key;
        this.parents = parents;
        shown = rows.stream().map(this::keyOf).collect(Collectors.toSet());
        List<Row> roots = new ArrayList<>();
        for (Row row : rows) {
            List<String> above = shownAbove(keyOf(row)).distinct().toList();
            above.forEach(parent ->
                    children.computeIfAbsent(parent, _ -> new ArrayList<>()).add(row));
            if (above.isEmpty()) {
                roots.add(row);
            }
        }
        roots.forEach(root -> add(root, "", ""));
    }

    /** The tree of sysfs. */
    Tree(List<? extends Row> rows) {
        this(rows, "syspath", path -> path.isEmpty() ? List.of() : List.of(path.substring(0, path.lastIndexOf('/'))));
    }

    private Stream<String> shownAbove(String child) {
        return parents.apply(child).stream()
                .flatMap(parent -> shown.contains(parent) ? Stream.of(parent) : shownAbove(parent));
    }

    private void add(Row row, String branch, String indent) {
        ordered.add(new Drawn(row, branch));
        List<Row> below = children.getOrDefault(keyOf(row), List.of());
        for (int i = 0; i < below.size(); i++) {
            boolean last = i == below.size() - 1;
            add(below.get(i), indent + (last ? "└─" : "├─"), indent + (last ? "  " : "│ "));
        }
    }

    /** Prints it with the branches in front of one field. Where none are drawn, a row with two parents comes once. */
    void print(Listing listing, Layout layout, String field, Output out) {
        String format = listing.format("table");
        Set<String> seen = new HashSet<>();
        listing.print(
                Seq.from(ordered)
                        .filter(row -> seen.add(keyOf(row)) || format.equals("table") || format.equals("html")),
                format,
                layout.show(field, row -> ((Drawn) row).branch() + row.field(field)),
                out);
    }

    private String keyOf(Row row) {
        return String.valueOf(row.field(key));
    }
}
