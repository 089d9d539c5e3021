package dev.spelunk.systemd.internal.journal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.entry.FieldNames;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.input.Content;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads journalctl's four forms of JSON, and an array of such objects. Only this class needs Jackson. */
final class JsonEntries implements Entries {
    private static final JsonFactory JSON = new JsonFactoryBuilder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(EntryBuilder.LARGEST)
                    .maxNameLength(1024)
                    .build())
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .build();

    private final String name;
    private final EntryBuilder builder;
    private final Unframed text;
    private final JsonParser parser;
    // The first field of this entry that is null.
    private @Nullable String missing;
    private boolean warned;

    JsonEntries(InputStream in, String name, EntryBuilder builder) {
        this.name = name;
        this.builder = builder;
        this.text = new Unframed(in);

        try {
            this.parser = JSON.createParser(text);
        } catch (IOException e) {
            throw Content.failure(name, e);
        }
    }

    @Override
    public @Nullable RawEntry next() {
        try {
            text.startEntry();
            JsonToken token = parser.nextToken();
            while (token == JsonToken.END_ARRAY
                    || (token == JsonToken.START_ARRAY
                            && parser.getParsingContext().getParent().inRoot())) {
                token = parser.nextToken();
            }
            return token == null ? null : entry(token);
        } catch (IOException e) {
            String cause = text.hasEnded()
                    ? "it is cut off"
                    : e instanceof JsonProcessingException syntax ? syntax.getOriginalMessage() : Content.describe(e);
            throw new ErrnoException(
                    "read",
                    name,
                    LibC.EBADMSG(),
                    cause + ", in entry " + builder.number() + " on line "
                            + parser.currentLocation().getLineNr());
        }
    }

    private RawEntry entry(JsonToken first) throws IOException {
        if (first != JsonToken.START_OBJECT) {
            throw new IOException("an entry has to be an object");
        }
        missing = null;
        boolean listing = false;
        for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
            JsonToken token = parser.nextToken();
            if (field.equals("time") && token == JsonToken.VALUE_STRING && builder.addTime(parser.getText())) {
                listing = true;
            } else if (field.isEmpty() || !field.chars().allMatch(FieldNames::isNameCharacter)) {
                builder.skip(field);
                parser.skipChildren();
            } else if (token != JsonToken.START_ARRAY) {
                value(field);
            } else if (parser.nextToken() == JsonToken.VALUE_NUMBER_INT) {
                bytes(field);
            } else {
                for (; parser.currentToken() != JsonToken.END_ARRAY; parser.nextToken()) {
                    value(field);
                }
            }
        }
        // In our own listings, a null only means that the entry lacks the field.
        if (missing != null && !listing && !warned) {
            warned = true;
            builder.warn("values are missing, first " + missing + " of entry " + builder.number()
                    + ": without --all, journalctl prints null for a long one");
        }
        return builder.finish();
    }

    private void value(String field) throws IOException {
        switch (parser.currentToken()) {
            case START_OBJECT -> throw new IOException(field + " holds an object, which no journal field does");
            case START_ARRAY -> {
                parser.nextToken();
                bytes(field);
            }
            case VALUE_NULL -> missing = missing == null ? field : missing;
            default -> builder.add((field + "=" + parser.getText()).getBytes(UTF_8));
        }
    }

    /** An array of numbers, from its first on. */
    private void bytes(String field) throws IOException {
        ByteArrayOutputStream pair = new ByteArrayOutputStream();
        pair.writeBytes((field + "=").getBytes(UTF_8));
        for (; parser.currentToken() != JsonToken.END_ARRAY; parser.nextToken()) {
            if (parser.currentToken() != JsonToken.VALUE_NUMBER_INT || parser.getIntValue() >>> Byte.SIZE != 0) {
                throw new IOException("the bytes of " + field + " have to be numbers from 0 to 255");
            }
            pair.write(parser.getIntValue());
        }
        builder.add(pair.toByteArray());
    }
}
