package dev.spelunk.generator;

import java.util.ArrayList;
import java.util.List;

/** The Java text of a C function's or callback's result, parameters and descriptor. */
final class Signature {
    final String result;
    final String descriptor;
    final List<String> parameters = new ArrayList<>();
    final List<String> names = new ArrayList<>();
    private final boolean returnsRecord;

    Signature(Node function, Types types) {
        Node returned = function.follow("returns").resolved();
        result = types.java(returned);
        returnsRecord = returned.isRecord();
        List<String> layouts = new ArrayList<>();
        for (Node argument : function.children("Argument")) {
            String name = argument.name().isEmpty() ? "x" + names.size() : Types.identifier(argument.name());
            names.add(name);
            parameters.add(types.java(argument.type()) + " " + name);
            layouts.add(types.argumentLayout(argument.type()));
        }
        if (!result.equals("void")) {
            layouts.addFirst(types.layout(returned));
        }
        descriptor = "FunctionDescriptor.of%s(%s)"
                .formatted(result.equals("void") ? "Void" : "", String.join(", ", layouts));
    }

    /** A method that calls {@code handle}; {@code before} and {@code after} are extra parameters, or empty. */
    String method(String modifiers, String name, String handle, String before, String after) {
        List<String> all = new ArrayList<>(parameters);
        if (returnsRecord) {
            all.addFirst("SegmentAllocator allocator$");
        }
        all.addFirst(before);
        all.add(after);
        all.removeIf(String::isEmpty);
        List<String> passed =
                all.stream().map(each -> each.substring(each.indexOf(' ') + 1)).toList();
        return """
                %s %s %s(%s) {
                    try {
                        %s%s.invokeExact(%s);
                    } catch (Error | RuntimeException e$) {
                        throw e$;
                    } catch (Throwable e$) {
                        throw new AssertionError(e$);
                    }
                }
                """.formatted(
                        modifiers,
                        result,
                        name,
                        String.join(", ", all),
                        result.equals("void") ? "" : "return (" + result + ") ",
                        handle,
                        String.join(", ", passed));
    }

    /** The class that turns a Java lambda into a C function pointer of this signature, and calls such a pointer. */
    String callbackClass(String modifiers, String name) {
        String invoke = method("public static", "invoke", "Down$.HANDLE", "MemorySegment pointer$", "");
        return """
                %1$s class %2$s {
                    private %2$s() {}
                    public interface Function {
                        %3$s apply(%4$s);
                    }
                    public static FunctionDescriptor descriptor() { return %5$s; }
                    public static MemorySegment allocate(Function function, Arena arena) {
                        try {
                            MethodHandle target = MethodHandles.lookup()
                                    .findVirtual(Function.class, "apply", descriptor().toMethodType());
                            return Linker.nativeLinker().upcallStub(target.bindTo(function), descriptor(), arena);
                        } catch (ReflectiveOperationException e) {
                            throw new AssertionError(e);
                        }
                    }
                    private static final class Down$ {
                        static final MethodHandle HANDLE = Linker.nativeLinker().downcallHandle(descriptor());
                    }
                %6$s}
                """.formatted(modifiers, name, result, String.join(", ", parameters), descriptor, invoke.indent(4));
    }
}
