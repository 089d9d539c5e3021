package dev.spelunk.cli.udev;

import dev.spelunk.cli.listing.Layout;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Draws devices as a tree, each under the nearest of its ancestors that is shown. */
final class Tree {
    private final Map<String, List<Row>> children = new HashMap<>();
    private final Map<String, String> branches = new HashMap<>();
    private final List<Row> ordered = new ArrayList<>();

    Tree(List<? extends Row> rows) {
        Set<String> shown = rows.stream().map(Tree::syspath).collect(Collectors.toSet());
        for (Row row : rows) {
            String above = syspath(row);
            do {
                above = above.substring(0, above.lastIndexOf('/'));
            } while (!above.isEmpty() && !shown.contains(above));
            children.computeIfAbsent(above, _ -> new ArrayList<>()).add(row);
        }
        children.getOrDefault("", List.of()).forEach(root -> add(root, "", ""));
    }

    private void add(Row row, String branch, String indent) {
        ordered.add(row);
        branches.put(syspath(row), branch);
        List<Row> below = children.getOrDefault(syspath(row), List.of());
        for (int i = 0; i < below.size(); i++) {
            boolean last = i == below.size() - 1;
            add(below.get(i), indent + (last ? "└─" : "├─"), indent + (last ? "  " : "│ "));
        }
    }

    Seq<Row> rows() {
        return Seq.from(ordered);
    }

    /** The layout with the branches drawn in front of one field. */
    Layout draw(Layout layout, String field) {
        return layout.show(field, row -> branches.get(syspath(row)) + row.field(field));
    }

    private static String syspath(Row row) {
        return String.valueOf(row.field("syspath"));
    }
}
