package dev.spelunk.fun.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Row;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Text with tags that hold expressions of the query language. It is parsed once, and threads may share it.
 *
 * {@snippet lang = "text":
 * <%= value %>  <%- value with HTML escaped %>
 * <% if test %> … <% else if test %> … <% else %> … <% end %>
 * <% for item in list %> … <% end %>  <% for index, item in list %> … <% end %>  <% for key, value in map %> … <% end %>
 * }
 *
 * <p>Names are the keys of the data. Null and missing values insert nothing. Only maps, {@link Row}s and lists can be
 * looked into. Each expression may be 64 KiB long, and blocks may nest 200 deep.
 */
public final class Template {
    private final String text;
    private final BiConsumer<Row, StringBuilder> body;

    private Template(String text, Delimiters delimiters) {
        this.text = text;
        this.body = TemplateParser.parse(text, delimiters);
    }

    /**
     * Parses text with {@link Delimiters#ANGLES}.
     *
     * @throws ExpressionException if it is malformed; the message shows where
     */
    public static Template parse(String text) {
        return parse(text, Delimiters.ANGLES);
    }

    /** Parses text with other delimiters. */
    public static Template parse(String text, Delimiters delimiters) {
        return new Template(text, delimiters);
    }

    /**
     * Reads and parses a file in UTF-8, or in UTF-16 with a byte-order mark.
     *
     * @throws UncheckedIOException if it cannot be read, or is in another encoding
     */
    public static Template read(Path file, Delimiters delimiters) {
        try {
            byte[] bytes = Files.readAllBytes(file);
            boolean wide =
                    bytes.length >= 2 && ((bytes[0] == -1 && bytes[1] == -2) || (bytes[0] == -2 && bytes[1] == -1));
            String text = (wide ? StandardCharsets.UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
            if (text.indexOf('\0') >= 0) {
                throw new CharacterCodingException();
            }
            return parse(text.startsWith("\uFEFF") ? text.substring(1) : text, delimiters);
        } catch (CharacterCodingException e) {
            throw new UncheckedIOException(
                    file + " is not text in UTF-8, or in UTF-16 with a byte-order mark; save it as UTF-8", e);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + file + ": " + e, e);
        }
    }

    /**
     * The text for this data.
     *
     * @throws ExpressionException if an expression cannot be evaluated
     */
    public String render(Map<String, ?> data) {
        return render(Row.of(data));
    }

    /** The text for this row's fields. */
    public String render(Row data) {
        StringBuilder out = new StringBuilder();
        body.accept(requireNonNull(data), out);
        return out.toString();
    }

    /** The text that was parsed. */
    @Override
    public String toString() {
        return text;
    }
}
