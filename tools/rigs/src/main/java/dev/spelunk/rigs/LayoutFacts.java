package dev.spelunk.rigs;

import dev.spelunk.generator.Generate;
import dev.spelunk.generator.Options;
import java.io.IOException;
import java.lang.foreign.GroupLayout;
import java.lang.foreign.MemoryLayout;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints a raw layer's sizes, offsets and constants as assertions for a C compiler. It calls no C, so any os.arch will do. */
final class LayoutFacts {
    private LayoutFacts() {}

    /** The arguments are the header class and the module's jextract folder. */
    public static void main(String[] args) throws IOException, ReflectiveOperationException {
        Class<?> header = Class.forName(args[0]);
        Options options = Options.parse(Generate.arguments(Path.of(args[1]), Path.of(".")));
        IO.println("#include <stddef.h>");
        // There is always something to compare, also for a library with nothing but opaque pointers.
        state("sizeof(void *)", ((MemoryLayout) header.getField("C_POINTER").get(null)).byteSize());
        for (String name : options.included("constant")) {
            // The cast drops the sign, which Java does not have.
            switch (get(header, name)) {
                case null -> IO.println("#ifdef %1$s\n#error %1$s is missing\n#endif".formatted(name));
                case Long value -> state("(long long) " + name, value);
                case Integer value -> state("(int) " + name, value);
                case Short value -> state("(short) " + name, value);
                case Byte value -> state("(signed char) " + name, value);
                default -> {}
            }
        }
        for (String kind : List.of("struct", "union", "typedef")) {
            for (String name : options.included(kind)) {
                describe(
                        Class.forName(header.getPackageName() + "." + name),
                        kind.equals("typedef") ? name : kind + " " + name);
            }
        }
    }

    private static void describe(Class<?> type, String c) throws ReflectiveOperationException {
        if (get(type, "sizeof") instanceof Long size) {
            state("sizeof(" + c + ")", size);
        }
        for (Method method : type.getMethods()) {
            if (method.getName().endsWith("$offset") && get(type, method.getName()) instanceof Long offset) {
                String field = method.getName().replace("$offset", "");
                // A field's name may also be a macro for a longer path, as sa_handler is, unless it is taken back.
                IO.println("#undef " + field);
                state("offsetof(" + c + ", " + field + ")", offset);
                for (Class<?> nested : type.getClasses()) {
                    if (nested.getSimpleName().equals(field) && get(type, field + "$layout") instanceof GroupLayout) {
                        describe(nested, "__typeof__(((" + c + " *) 0)->" + field + ")");
                    }
                }
            }
        }
    }

    private static void state(String c, long value) {
        IO.println("_Static_assert((long long) (%s) == (long long) %sULL, \"Java has %d\");"
                .formatted(c, Long.toUnsignedString(value), value));
    }

    /** Null for what this architecture, or the headers of this build, lack. */
    private static @Nullable Object get(Class<?> type, String getter) throws ReflectiveOperationException {
        try {
            return type.getMethod(getter).invoke(null);
        } catch (NoSuchMethodException absent) {
            return null;
        } catch (InvocationTargetException thrown) {
            if (thrown.getCause() instanceof UnsupportedOperationException) {
                return null;
            }
            throw thrown;
        }
    }
}
