package dev.spelunk.cli.listing;

import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.spelunk.cli.Output;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.MathContext;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One object a line. Text that is not UTF-8 gets a second key, {@code NAME_base64}, with its exact bytes. */
final class JsonPrinter implements Printer {
    private final List<Column> chosen;
    private final JsonGenerator json;

    JsonPrinter(List<Column> chosen, Output out) {
        this.chosen = chosen;
        try {
            json = new JsonFactoryBuilder()
                    .rootValueSeparator("")
                    .enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
                    .build()
                    .createGenerator(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void row(Row row) {
        // Read first: a field that fails must not leave half an object behind.
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        Column.each(chosen, row, fields::put);
        try {
            write(fields);
            json.writeRaw('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void write(@Nullable Object value) throws IOException {
        switch (value) {
            case null -> json.writeNull();
            case Boolean truth -> json.writeBoolean(truth);
            case Double real when Double.isFinite(real) -> json.writeNumber(Cells.real(real, MathContext.UNLIMITED));
            case Double endless -> json.writeNumber(endless);
            case Long whole -> json.writeNumber(whole);
            case Number number -> json.writeNumber(number.toString());
            case Collection<?> values -> {
                json.writeStartArray();
                for (Object each : values) {
                    write(each);
                }
                json.writeEndArray();
            }
            case Map<?, ?> map -> {
                json.writeStartObject();
                for (Map.Entry<?, ?> each : map.entrySet()) {
                    json.writeFieldName(String.valueOf(each.getKey()));
                    write(each.getValue());
                    if (each.getValue() instanceof Bytes bytes) {
                        json.writeStringField(each.getKey() + "_base64", Cells.base64(bytes));
                    }
                }
                json.writeEndObject();
            }
            default -> json.writeString(value.toString());
        }
    }

    @Override
    public void flush() {
        try {
            json.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
