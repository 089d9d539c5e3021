// Prints: 1. all: 4
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.text.Template;

/**
 * Counts the words of a text, narrows them with a query, and prints the commonest through a
 * template.
 */
void main() {
    Seq<String> lines = Seq.of("all the disks and all the pads", "all the logs and all of it lazy");
    Map<String, Long> counts =
            lines.flatMap(line -> List.of(line.split(" "))).countBy(word -> word);

    Seq<Row> rows =
            Seq.from(counts)
                    .map(pair -> Row.of(Map.of("word", pair.first(), "count", pair.second())));
    List<Row> commonest =
            Query.of(rows)
                    .where("count > ? and len(word) >= 3", 1)
                    .sortBy(row -> row.field("count") instanceof Long count ? -count : 0L)
                    .take(3)
                    .toList();

    Template report =
            Template.parse(
                    "<% for i, row in rows %><%= i + 1 %>. <%= row.word %>: <%= row.count %>\n<% end %>");
    IO.print(report.render(Map.of("rows", commonest)));
}
