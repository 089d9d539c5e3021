package dev.spelunk.generator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The part of jextract's command line that the argument files use. Any other flag is refused. */
public final class Options {
    private static final Pattern WORD_OR_COMMENT = Pattern.compile("#.*|\\S+");
    private static final Pattern INCLUDE = Pattern.compile("--include-(function|constant|struct|union|typedef|var)");

    final List<String> libraries = new ArrayList<>();
    final List<String> compilerFlags = new ArrayList<>();
    private final Map<String, Set<String>> included = new HashMap<>();
    String targetPackage = "";
    String headerClass = "";
    Path output = Path.of(".");
    String header = "";

    private Options() {}

    /** Parses a command line, in which {@code @file} stands for the words of that file. */
    public static Options parse(List<String> arguments) throws IOException {
        Options options = new Options();
        Deque<String> words = expand(arguments);
        while (!words.isEmpty()) {
            options.take(words.remove(), words);
        }
        if (options.header.isEmpty() || options.targetPackage.isEmpty() || options.headerClass.isEmpty()) {
            throw new GenerationException("a header, -t and --header-class-name are required");
        }
        return options;
    }

    /** The names given to {@code --include-KIND}, in order. */
    public Set<String> included(String kind) {
        return included.computeIfAbsent(kind, _ -> new LinkedHashSet<>());
    }

    /** The {@code -I} and {@code -D} flags. */
    public List<String> compilerFlags() {
        return List.copyOf(compilerFlags);
    }

    /** The package above the raw layer's. */
    String modulePackage() {
        return targetPackage.replaceFirst("\\.raw$", "");
    }

    Path rawFolder() {
        return output.resolve(targetPackage.replace('.', '/'));
    }

    Path headerFile() {
        return rawFolder().resolve(headerClass + ".java");
    }

    /** Where a class is to be written, in a folder that then exists. */
    Path sourceFile(String inPackage, String className) throws IOException {
        return Files.createDirectories(output.resolve(inPackage.replace('.', '/')))
                .resolve(className + ".java");
    }

    /** The lines of a file that a module need not have, without comments. */
    static List<String> lines(Path file) throws IOException {
        return Files.exists(file)
                ? Files.readAllLines(file).stream()
                        .filter(line -> !line.isBlank() && !line.startsWith("#"))
                        .toList()
                : List.of();
    }

    private void take(String word, Deque<String> rest) {
        switch (word) {
            case "-t" -> targetPackage = value(word, rest);
            case "--header-class-name" -> headerClass = value(word, rest);
            case "--output" -> output = Path.of(value(word, rest));
            case "-I", "-D" -> compilerFlags.add(word + value(word, rest));
            case "-l" -> {
                String library = value(word, rest);
                if (!library.startsWith(":")) {
                    throw new GenerationException("-l takes a file name, as in -l :libudev.so.1, not " + library);
                }
                libraries.add(library.substring(1));
            }
            default -> {
                if (INCLUDE.matcher(word).matches()) {
                    included(word.substring("--include-".length())).add(value(word, rest));
                } else if (word.startsWith("-") || !header.isEmpty()) {
                    throw new GenerationException("the jextract stand-in does not support " + word);
                } else {
                    header = word;
                }
            }
        }
    }

    private static String value(String flag, Deque<String> rest) {
        if (rest.isEmpty()) {
            throw new GenerationException(flag + " needs a value");
        }
        return rest.remove();
    }

    private static Deque<String> expand(List<String> arguments) throws IOException {
        Deque<String> words = new ArrayDeque<>();
        for (String argument : arguments) {
            if (argument.startsWith("@")) {
                WORD_OR_COMMENT
                        .matcher(Files.readString(Path.of(argument.substring(1))))
                        .results()
                        .map(MatchResult::group)
                        .filter(word -> !word.startsWith("#"))
                        .forEach(words::add);
            } else {
                words.add(argument);
            }
        }
        return words;
    }
}
