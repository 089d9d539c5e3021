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
 * module asks for this with a {@code constants.txt}, each line of which has a class's name below the module's package,
 * and a pattern for the constants' names. A constant that differs between architectures is left out.
 */
final class ConstantsClass {
    /** As jextract writes an int constant, or as the stand-in does. */
    private static final Pattern CONSTANT = Pattern.compile("int (\\w+)(?: =|\\(\\) \\{ return) \\(int\\) ?(-?\\d+)L;");

    private ConstantsClass() {}

    static void write(Path requests, Options options) throws IOException {
        for (String request : Options.lines(requests)) {
            String[] words = request.split(" ", 2);
            String name = options.modulePackage() + "." + words[0];
            int dot = name.lastIndexOf('.');
            write(name.substring(0, dot), name.substring(dot + 1), words[1], options);
        }
    }

    private static void write(String inPackage, String className, String pattern, Options options) throws IOException {
        Map<String, Integer> constants = new TreeMap<>();
        for (Matcher found = CONSTANT.matcher(Files.readString(options.headerFile())); found.find(); ) {
            if (found.group(1).matches(pattern)) {
                constants.put(found.group(1), (int) Long.parseLong(found.group(2)));
            }
        }
        StringBuilder fields = new StringBuilder();
        constants.forEach((name, value) -> fields.append(
                "    /** C's {@code %1$s}. */\n    public static final int %1$s = %2$d;\n".formatted(name, value)));
        Files.writeString(options.sourceFile(inPackage, className), """
                // Generated: do not edit.
                package %1$s;

                /** Constants of the C headers, under C's own names, as fields that a {@code switch} can use. */
                public final class %2$s {
                    private %2$s() {}

                %3$s}
                """.formatted(inPackage, className, fields));
    }
}
