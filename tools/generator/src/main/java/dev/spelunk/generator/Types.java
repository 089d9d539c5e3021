package dev.spelunk.generator;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import javax.lang.model.SourceVersion;

/** Spells C types as Java types and as layouts. */
final class Types {
    final String headerClass;
    private final Map<Node, String> classes = new HashMap<>();

    Types(String headerClass) {
        this.headerClass = headerClass;
    }

    static String identifier(String name) {
        return SourceVersion.isName(name) ? name : name + "_";
    }

    /** Says which class holds a record's layout. Returns false if it has one already. */
    boolean name(Node record, String qualifiedClass) {
        return classes.putIfAbsent(record, qualifiedClass) == null;
    }

    String classOf(Node record) {
        String name = classes.get(record);
        if (name == null) {
            throw new GenerationException(record.kind + " '" + record.name() + "' is used by value but not included");
        }
        return name;
    }

    String java(Node type) {
        if (!type.is("FundamentalType") && !type.is("Enumeration")) {
            return "MemorySegment";
        }
        return switch (type.name()) {
            case "void", "float", "double" -> type.name();
            case "_Bool" -> "boolean";
            default ->
                switch ((int) type.size()) {
                    case 1 -> "byte";
                    case 2 -> "short";
                    case 4 -> "int";
                    case 8 -> "long";
                    default -> throw new GenerationException("FFM cannot pass a " + type.name());
                };
        };
    }

    /** On aarch64 a {@code va_list} is a struct, of a size at which the caller passes a pointer, as on x86-64. */
    String argumentLayout(Node type) {
        return type.name().equals("__va_list") ? headerClass + ".C_POINTER" : layout(type);
    }

    String layout(Node type) {
        if (type.isRecord()) {
            return classOf(type) + ".layout()";
        }
        if (type.is("ArrayType")) {
            return "MemoryLayout.sequenceLayout(" + type.length() + ", " + layout(type.type()) + ")";
        }
        String java = java(type);
        return headerClass + ".C_"
                + switch (java) {
                    case "MemorySegment" -> "POINTER";
                    case "boolean" -> "BOOL";
                    case "byte" -> "CHAR";
                    default -> java.toUpperCase(Locale.ROOT);
                };
    }

    String layoutClass(Node type) {
        if (type.isRecord()) {
            return "GroupLayout";
        }
        if (type.is("ArrayType")) {
            return "SequenceLayout";
        }
        String java = java(type);
        return java.equals("MemorySegment")
                ? "AddressLayout"
                : "ValueLayout.Of" + Character.toUpperCase(java.charAt(0)) + java.substring(1);
    }
}
