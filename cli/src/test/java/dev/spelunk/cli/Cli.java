package dev.spelunk.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.spelunk.rigs.Command;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the command as a process of its own, and reads what it prints. */
public final class Cli {
    private Cli() {}

    public static Command spelunk(Object... arguments) {
        return Command.java(Spelunk.class).with(arguments);
    }

    /** Runs the command in this JVM, and returns its status. */
    public static int runHere(String... arguments) {
        return Spelunk.run(arguments);
    }

    /** Where a command that runs in this JVM writes. */
    public static Output output() {
        return new Output();
    }

    /** Each line of the output as a JSON object. */
    public static List<Map<?, ?>> objects(Command command) {
        return command.succeed().lines().stream()
                .<Map<?, ?>>map(line -> (Map<?, ?>) json(line))
                .toList();
    }

    public static Object json(String text) {
        try (JsonParser parser = new JsonFactory().createParser(text)) {
            parser.nextToken();
            return value(parser);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Object value(JsonParser parser) throws IOException {
        return switch (parser.currentToken()) {
            case START_OBJECT -> {
                Map<String, Object> object = new LinkedHashMap<>();
                for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                    parser.nextToken();
                    object.put(key, value(parser));
                }
                yield object;
            }
            case START_ARRAY -> {
                List<Object> array = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    array.add(value(parser));
                }
                yield array;
            }
            case VALUE_NULL -> null;
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case VALUE_NUMBER_INT -> parser.getLongValue();
            default -> parser.getText();
        };
    }
}
