package dev.spelunk.generator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Repeats some of the raw layer's constants as fields, since its methods cannot be the labels of a {@code switch}. A
 * module asks for this with a {@code constants.txt} that holds a class's name and a pattern for the constants' names.
 */
final class ConstantsClass {
    /** As jextract writes an int constant, or as the stand-in does. */
    private static final Pattern CONSTANT = Pattern.compile("int (\\w+)(?: =|\\(\\) \\{ return) \\(int\\) ?(-?\\d+)L;");

    private ConstantsClass() {}

    static void write(Path request, Options options) throws IOException {
        String[] words = Files.readString(request).strip().split(" ", 2);
        Path raw = options.output.resolve(options.targetPackage.replace('.', '/'));
        Map<String, Integer> constants = new TreeMap<>();
        for (Matcher found = CONSTANT.matcher(Files.readString(raw.resolve(options.headerClass + ".java")));
                found.find(); ) {
            if (found.group(1).matches(words[1])) {
                constants.put(found.group(1), (int) Long.parseLong(found.group(2)));
            }
        }
        StringBuilder fields = new StringBuilder();
        constants.forEach((name, value) -> fields.append(
                "    /** C's {@code %1$s}. */\n    public static final int %1$s = %2$d;\n".formatted(name, value)));
        Files.writeString(raw.resolveSibling(words[0] + ".java"), """
                // Generated: do not edit.
                package %1$s;

                /** Constants of the C headers, under C's own names, as fields that a {@code switch} can use. */
                public final class %2$s {
                    private %2$s() {}

                %3$s}
                """.formatted(
                        options.targetPackage.replaceFirst("\\.raw$", ""), words[0], fields));
    }
}
