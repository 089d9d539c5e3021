package dev.spelunk.cli.listing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Style;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import dev.spelunk.libc.system.Machine;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Collectors;

/** One self-contained page that sorts by column. Its policy lets no script run but its own. */
record HtmlPrinter(List<Column> columns, Layout layout, Output out) implements Printer {
    @Override
    public void start() {
        String script = resource("page.js");
        Machine.Uname machine = Machine.uname();
        out.print("""
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-%s'">
                <title>%2$s on %3$s</title>
                <style>%4$s</style>
                <script>%5$s</script>
                </head>
                <body>
                <h1>%2$s</h1>
                <p>%3$s · Linux %6$s · %7$s %8$s<span id="count"></span></p>
                <div class="sheet"><table>
                <thead><tr>%9$s</tr></thead>
                <tbody>
                """.formatted(
                Cells.base64(sha256(script)),
                text(layout.title()),
                text(machine.host()),
                resource("page.css"),
                script,
                text(machine.release()),
                Cells.forPeople(Instant.now(), layout.zone()),
                text(requireNonNullElse(layout.zone(), ZoneId.systemDefault()).getId()),
                columns.stream()
                        .map(column -> "<th><button>" + text(column.label()) + "</button></th>")
                        .collect(Collectors.joining())));
    }

    @Override
    public void row(Row row) {
        StringBuilder html = new StringBuilder("<tr>");
        for (Column column : columns) {
            Object value = row.field(column.field());
            if (column.field().equals(Counts.BAR) && value instanceof Double share) {
                html.append(
                        "<td data-value=\"" + share + "\"><meter class=\"bar\" value=\"" + share + "\"></meter></td>");
                continue;
            }
            html.append(value instanceof Number ? "<td class=\"number\" data-value=\"" + value + "\">" : "<td>");
            if (value instanceof Number && layout.meters().contains(column.field())) {
                html.append("<meter max=\"100\" high=\"85\" optimum=\"0\" value=\"")
                        .append(value)
                        .append("\"></meter>");
            }
            html.append(Cells.markup(layout.cell(row, column.field(), value))).append("</td>");
        }
        out.println(html + "</tr>");
    }

    @Override
    public void end() {
        out.println("</tbody>\n</table></div>\n</body>\n</html>");
    }

    private static String text(String text) {
        return Cells.markup(Style.visible(text));
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(HtmlPrinter.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Bytes sha256(String text) {
        try {
            return Bytes.of(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError(e);
        }
    }
}
