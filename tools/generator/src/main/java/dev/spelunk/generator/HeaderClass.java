package dev.spelunk.generator;

import java.math.BigInteger;
import java.util.List;
import java.util.stream.Collectors;

/** Writes the header class, which holds the functions, constants and variables, and its superclass. */
final class HeaderClass {
    private final Types types;
    private final StringBuilder members = new StringBuilder();

    HeaderClass(Types types) {
        this.types = types;
    }

    void function(Node function) {
        Signature signature = new Signature(function, types);
        if (function.children("Ellipsis").isEmpty()) {
            members.append("""
                    private static final class %1$s$Linked {
                        static final MethodHandle HANDLE = Linker.nativeLinker().downcallHandle(%1$s$address(), %1$s$descriptor());
                    }
                    public static FunctionDescriptor %1$s$descriptor() { return %2$s; }
                    public static MethodHandle %1$s$handle() { return %1$s$Linked.HANDLE; }
                    public static MemorySegment %1$s$address() { return SYMBOL_LOOKUP.findOrThrow("%1$s"); }
                    """.formatted(function.name(), signature.descriptor));
            members.append(
                    signature.method("public static", function.name(), function.name() + "$Linked.HANDLE", "", ""));
        } else {
            String apply = signature.method("public", "apply", "spreader()", "", "Object... rest$");
            members.append(
                    """
                    public static class %1$s {
                        private final FunctionDescriptor descriptor;
                        private final int count;
                        private MethodHandle handle;
                        private MethodHandle spreader;
                        private %1$s(MemoryLayout[] layouts) {
                            descriptor = %2$s.appendArgumentLayouts(layouts);
                            count = layouts.length;
                        }
                        public static %1$s makeInvoker(MemoryLayout... layouts) { return new %1$s(layouts); }
                        public static MemorySegment address() { return SYMBOL_LOOKUP.findOrThrow("%1$s"); }
                        public MethodHandle handle() {
                            MethodHandle linked = handle;
                            return linked != null ? linked : (handle = Linker.nativeLinker()
                                    .downcallHandle(address(), descriptor, Linker.Option.firstVariadicArg(%3$d)));
                        }
                        private MethodHandle spreader() {
                            MethodHandle spread = spreader;
                            return spread != null ? spread : (spreader = handle().asSpreader(Object[].class, count));
                        }
                        public FunctionDescriptor descriptor() { return descriptor; }
                    %4$s}
                    """.formatted(function.name(), signature.descriptor, signature.names.size(), apply.indent(4)));
        }
    }

    void constant(String name, Header.Constant constant) {
        long bits = new BigInteger(constant.value()).longValue();
        // An enumerator is an int if it fits in one, however wide its enum is.
        String java = constant.type().is("Enumeration") && bits == (int) bits ? "int" : types.java(constant.type());
        String body;
        if (constant.text().startsWith("\"")) {
            body =
                    "class Text { static final MemorySegment VALUE = Arena.global().allocateFrom(%s); } return Text.VALUE"
                            .formatted(constant.text());
        } else {
            body = "return "
                    + switch (java) {
                        case "MemorySegment" -> "MemorySegment.ofAddress(" + bits + "L)";
                        case "double", "float" -> constant.text();
                        case "long" -> bits + "L";
                        default -> "(" + java + ") " + bits + "L";
                    };
        }
        members.append("public static %s %s() { %s; }\n".formatted(java, name, body));
    }

    void variable(Node variable) {
        Node type = variable.type();
        if (type.isRecord() || type.is("ArrayType")) {
            throw new GenerationException("the jextract stand-in binds scalar variables only, not " + variable.name());
        }
        members.append("""
                public static %2$s %1$s$layout() { return %3$s; }
                public static MemorySegment %1$s$segment() { return SYMBOL_LOOKUP.findOrThrow("%1$s").reinterpret(%5$d); }
                public static %4$s %1$s() { return %1$s$segment().get(%3$s, 0L); }
                public static void %1$s(%4$s value) { %1$s$segment().set(%3$s, 0L, value); }
                """.formatted(
                        variable.name(), types.layoutClass(type), types.layout(type), types.java(type), type.size()));
    }

    void scalarTypedef(Node typedef) {
        members.append("public static final %s %s = %s;\n"
                .formatted(types.layoutClass(typedef.type()), typedef.name(), types.layout(typedef.type())));
    }

    String write(List<String> libraries) {
        String lookups = libraries.stream()
                .map("SymbolLookup.libraryLookup(\"%s\", Arena.global())\n            .or("::formatted)
                .collect(Collectors.joining());
        return """
                public class %1$s extends %1$s$shared {
                    %1$s() {}
                    static final SymbolLookup SYMBOL_LOOKUP = %2$sLinker.nativeLinker().defaultLookup()%3$s;
                %4$s}
                """.formatted(
                        types.headerClass,
                        lookups,
                        ")".repeat(libraries.size()),
                        members.toString().indent(4));
    }

    String writeShared() {
        return """
                public class %1$s$shared {
                    %1$s$shared() {}
                    public static final ValueLayout.OfBoolean C_BOOL = ValueLayout.JAVA_BOOLEAN;
                    public static final ValueLayout.OfByte C_CHAR = ValueLayout.JAVA_BYTE;
                    public static final ValueLayout.OfShort C_SHORT = ValueLayout.JAVA_SHORT;
                    public static final ValueLayout.OfInt C_INT = ValueLayout.JAVA_INT;
                    public static final ValueLayout.OfLong C_LONG = ValueLayout.JAVA_LONG;
                    public static final ValueLayout.OfLong C_LONG_LONG = ValueLayout.JAVA_LONG;
                    public static final ValueLayout.OfFloat C_FLOAT = ValueLayout.JAVA_FLOAT;
                    public static final ValueLayout.OfDouble C_DOUBLE = ValueLayout.JAVA_DOUBLE;
                    public static final AddressLayout C_POINTER =
                            ValueLayout.ADDRESS.withTargetLayout(MemoryLayout.sequenceLayout(Long.MAX_VALUE, C_CHAR));

                    static MemoryLayout align(MemoryLayout layout, long bytes) {
                        if (layout instanceof SequenceLayout array) {
                            return MemoryLayout.sequenceLayout(array.elementCount(), align(array.elementLayout(), bytes));
                        }
                        if (layout instanceof GroupLayout group) {
                            MemoryLayout[] members = group.memberLayouts().toArray(new MemoryLayout[0]);
                            for (int i = 0; i < members.length; i++) {
                                members[i] = align(members[i], bytes);
                            }
                            return group instanceof UnionLayout ? MemoryLayout.unionLayout(members) : MemoryLayout.structLayout(members);
                        }
                        return layout.withByteAlignment(Math.min(bytes, layout.byteAlignment()));
                    }
                }
                """.formatted(types.headerClass);
    }
}
