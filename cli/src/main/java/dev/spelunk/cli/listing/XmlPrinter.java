package dev.spelunk.cli.listing;

import dev.spelunk.cli.Output;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * XML. A field's name is an attribute, since it need not be a valid element name; a repeated field repeats; and a
 * value that XML cannot hold has its exact bytes in a {@code base64} attribute.
 */
record XmlPrinter(List<Column> chosen, Output out) implements Printer {
    @Override
    public void start() {
        out.println("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rows>");
    }

    @Override
    public void row(Row row) {
        StringBuilder xml = new StringBuilder("  <row>");
        Column.each(chosen, row, (name, value) -> field(xml, name, value));
        out.println(xml + "</row>");
    }

    private static void field(StringBuilder xml, String name, @Nullable Object value) {
        if (value instanceof Collection<?> values) {
            values.forEach(each -> field(xml, name, each));
        } else if (value != null) {
            xml.append("<field name=\"").append(Cells.markup(name)).append('"');
            if (value instanceof Map<?, ?> map) {
                xml.append('>');
                map.forEach((key, each) -> field(xml, String.valueOf(key), each));
            } else {
                String text = Cells.exact(value);
                if (value instanceof Bytes || !text.codePoints().allMatch(Cells::isMarkupCharacter)) {
                    xml.append(" base64=\"")
                            .append(Cells.base64(value instanceof Bytes bytes ? bytes : Bytes.of(text)))
                            .append('"');
                }
                xml.append('>').append(Cells.markup(text));
            }
            xml.append("</field>");
        }
    }

    @Override
    public void end() {
        out.println("</rows>");
    }
}
