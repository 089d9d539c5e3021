package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.generator.Generate;
import dev.spelunk.generator.Options;
import dev.spelunk.generator.StandIn;
import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.GroupLayout;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks a module's generated layer against the C compiler, the library and the other generator. */
public abstract class RawLayerContract {
    private static final Path BINDINGS = Path.of("src/main/jextract").toAbsolutePath();

    private final Class<?> header;

    protected RawLayerContract(Class<?> header) {
        this.header = header;
    }

    /** The names of the bound functions. */
    protected static Set<String> functions() throws IOException {
        return options(BINDINGS).included("function");
    }

    /** Asserts that every symbol of the library that matches and that the headers declare is bound. */
    protected static void assertCovers(String soname, String symbols, int atLeast) throws IOException {
        String flags = String.join(" ", options(BINDINGS).compilerFlags());
        String declared = Command.shell("gcc -E -P $1 \"$2\"", flags, BINDINGS.resolve("bindings.h"))
                .text();
        List<String> exported = Command.shell(
                        "nm -D --defined-only -j \"$(gcc -print-file-name=$1)\" | cut -d@ -f1", soname)
                .succeed()
                .lines()
                .stream()
                .filter(name -> name.matches(symbols)
                        && Pattern.compile("\\b" + name + " *\\(")
                                .matcher(declared)
                                .find())
                .toList();
        assertThat(exported).hasSizeGreaterThanOrEqualTo(atLeast);
        assertThat(functions()).containsAll(exported);
    }

    @Test
    void everyFunctionResolvesAndLinks() throws IOException, ReflectiveOperationException {
        Set<String> variadic =
                Stream.of(header.getClasses()).map(Class::getSimpleName).collect(Collectors.toSet());
        assertThat(functions()).isNotEmpty();
        for (String name : functions()) {
            Object address = variadic.contains(name)
                    ? get(generated(header.getSimpleName() + "$" + name), "address")
                    : get(header, name + "$address");
            assertThat(((MemorySegment) address).address()).as(name).isNotZero();
            if (!variadic.contains(name)) {
                assertThat(get(header, name + "$handle")).as(name).isInstanceOf(MethodHandle.class);
            }
        }
    }

    @Test
    void sizesOffsetsAndConstantsAreTheCCompilers(@TempDir Path folder)
            throws IOException, ReflectiveOperationException {
        Options options = options(folder);
        Map<String, Long> java = new LinkedHashMap<>();
        for (String kind : List.of("struct", "union", "typedef")) {
            for (String name : options.included(kind)) {
                Class<?> type = generated(name);
                if (Stream.of(type.getMethods())
                        .anyMatch(method -> method.getName().equals("sizeof"))) {
                    describe(type, kind.equals("typedef") ? name : kind + " " + name, java);
                }
            }
        }
        for (String name : options.included("constant")) {
            // The cast drops the sign, which Java does not have.
            switch (get(header, name)) {
                case Long value -> java.put("(long long) " + name, value);
                case Integer value -> java.put("(int) " + name, value.longValue());
                case Short value -> java.put("(short) " + name, value.longValue());
                case Byte value -> java.put("(signed char) " + name, value.longValue());
                default -> {}
            }
        }
        // There is always something to compare, also for a library with nothing but opaque pointers.
        java.put("sizeof(void *)", ((MemoryLayout) header.getField("C_POINTER").get(null)).byteSize());

        StringBuilder program = new StringBuilder("#include <stddef.h>\n#include <stdio.h>\nint main(void) {\n");
        java.keySet().forEach(c -> program.append("printf(\"%lld\\n\", (long long) (" + c + "));\n"));
        Path judge = Rig.compileC(
                folder,
                "judge",
                program + "}\n",
                "-O0",
                "-w",
                options.compilerFlags(),
                "-include",
                BINDINGS.resolve("bindings.h"));
        Iterator<String> printed = Command.of(judge).succeed().lines().iterator();
        java.forEach((c, value) -> assertThat(value).as(c).isEqualTo(Long.parseLong(printed.next())));
    }

    private static void describe(Class<?> type, String c, Map<String, Long> facts) throws ReflectiveOperationException {
        facts.put("sizeof(" + c + ")", (Long) get(type, "sizeof"));
        for (Method method : type.getMethods()) {
            if (method.getName().endsWith("$offset")) {
                String field = method.getName().replace("$offset", "");
                // A field's name may also be a macro for a longer path, as sa_handler is, unless it is taken back.
                String undefine = "\n#undef " + field + "\n";
                facts.put(undefine + "offsetof(" + c + ", " + field + ")", (Long) method.invoke(null));
                for (Class<?> nested : type.getClasses()) {
                    if (nested.getSimpleName().equals(field) && get(type, field + "$layout") instanceof GroupLayout) {
                        describe(nested, "__typeof__(((" + c + " *) 0)->" + field + ")", facts);
                    }
                }
            }
        }
    }

    /** Runs when JEXTRACT_HOME is set, in which case the classes under test came from the real jextract. */
    @Test
    @Tag("parity")
    void theStandInEmitsTheSameSignaturesAndValues(@TempDir Path folder) throws Exception {
        assertThat(Path.of("target/bindings.mf")).content(UTF_8).contains("Spelunk-Generator: jextract");
        StandIn.generate(options(folder));
        Path raw = folder.resolve(header.getPackageName().replace('.', '/'));
        Command.shell("\"$1/bin/javac\" -nowarn \"$2\"/*.java", System.getProperty("java.home"), raw)
                .succeed();
        try (URLClassLoader standIn =
                new URLClassLoader(new URL[] {folder.toUri().toURL()}, null)) {
            Set<String> ours = signatures(folder, standIn);
            Set<String> theirs = signatures(Path.of("target/generated-sources/jextract"), header.getClassLoader());
            assertThat(theirs.stream().filter(each -> !ours.contains(each)))
                    .as("only from jextract")
                    .isEmpty();
            assertThat(ours.stream().filter(each -> !theirs.contains(each)))
                    .as("only from the stand-in")
                    .isEmpty();
            System.out.println(header.getSimpleName() + ": both routes agree on " + ours.size() + " public members");
        }
    }

    private Set<String> signatures(Path sources, ClassLoader loader) throws IOException, ReflectiveOperationException {
        Set<String> found = new TreeSet<>();
        Deque<Class<?>> types = new ArrayDeque<>();
        for (String file :
                requireNonNull(sources.resolve(header.getPackageName().replace('.', '/'))
                        .toFile()
                        .list())) {
            if (file.endsWith(".java")) {
                types.add(loader.loadClass(header.getPackageName() + "." + file.replace(".java", "")));
            }
        }
        Set<String> constants = options(sources).included("constant");
        while (!types.isEmpty()) {
            Class<?> type = types.remove();
            Stream.of(type.getDeclaredClasses())
                    .filter(nested -> Modifier.isPublic(nested.getModifiers()))
                    .forEach(types::add);
            found.add(type.toGenericString() + " extends " + type.getSuperclass());
            Stream.of(type.getFields()).forEach(field -> found.add(field.toGenericString()));
            for (Method method : type.getDeclaredMethods()) {
                if (Modifier.isPublic(method.getModifiers())) {
                    found.add(method.toGenericString() + value(method, constants));
                }
            }
        }
        return found;
    }

    private static String value(Method method, Set<String> constants) throws ReflectiveOperationException {
        if (method.getName().endsWith("$descriptor")) {
            return " = " + ((FunctionDescriptor) method.invoke(null)).toMethodType();
        }
        if (!constants.contains(method.getName()) || method.getParameterCount() > 0) {
            return "";
        }
        return " = "
                + switch (method.invoke(null)) {
                    case MemorySegment pointer -> pointer.byteSize() == 0 ? pointer.address() : pointer.getString(0);
                    case Object number -> number;
                };
    }

    private Class<?> generated(String name) throws ClassNotFoundException {
        return Class.forName(header.getPackageName() + "." + name);
    }

    private static Object get(Class<?> type, String getter) throws ReflectiveOperationException {
        return type.getMethod(getter).invoke(null);
    }

    private static Options options(Path output) throws IOException {
        return Options.parse(Generate.arguments(BINDINGS, output));
    }
}
