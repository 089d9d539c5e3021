package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.generator.Generate;
import dev.spelunk.generator.Loading;
import dev.spelunk.generator.Options;
import dev.spelunk.generator.StandIn;
import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

    /** Asserts that every symbol of the library that matches, up to a release, and that the headers declare is bound. */
    protected static void assertCovers(String soname, String symbols, String upTo, int atLeast) throws IOException {
        String flags = String.join(" ", options(BINDINGS).compilerFlags());
        String declared = Command.shell("gcc -E -P $1 \"$2\"", flags, BINDINGS.resolve("bindings.h"))
                .text();
        Map<String, String> releases = releases(soname);
        List<String> exported = releases.entrySet().stream()
                .filter(since -> rank(since.getValue()) <= rank(upTo))
                .map(Map.Entry::getKey)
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
        Set<String> declared =
                Stream.of(header.getMethods()).map(Method::getName).collect(Collectors.toSet());
        for (String name : functions()) {
            // Older headers lack the newer functions.
            if (!declared.contains(name)
                    && !variadic.contains(name)
                    && Loading.since(BINDINGS).containsKey(name)) {
                continue;
            }
            Object address = variadic.contains(name)
                    ? get(generated(header.getSimpleName() + "$" + name), "address")
                    : get(header, name + "$address");
            assertThat(((MemorySegment) address).address()).as(name).isNotZero();
            if (!variadic.contains(name)) {
                assertThat(get(header, name + "$handle")).as(name).isInstanceOf(MethodHandle.class);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"amd64, x86_64-linux-gnu", "aarch64, aarch64-linux-gnu"})
    void sizesOffsetsAndConstantsAreTheCCompilers(String architecture, String triple) throws IOException {
        assertMatchesTheCCompiler(header, BINDINGS, architecture, triple);
    }

    /** The same for a further layer of the module, which has a folder of its own. */
    protected static void assertMatchesTheCCompiler(Class<?> header, Path folder, String architecture, String triple)
            throws IOException {
        Rig.requireTools(triple + "-gcc");
        // jextract links a struct's callbacks as it loads, which has to be for the real machine.
        String abi = System.getProperty("os.arch").equals("amd64") ? "SYS_V" : "LINUX_AARCH_64";
        String facts = Command.java(
                        LayoutFacts.class, "-Dos.arch=" + architecture, "-Djdk.internal.foreign.CABI=" + abi)
                .with(header.getName(), folder)
                .text();
        assertThat(facts).contains("_Static_assert");
        // A cross compiler would take its own, older copies of the headers that all architectures share.
        Command.of(
                        triple + "-gcc",
                        "-fsyntax-only",
                        "-w",
                        "-isystem",
                        "/usr/include",
                        Options.parse(Generate.arguments(folder, folder)).compilerFlags())
                .with("-include", folder.resolve("bindings.h"), "-x", "c", "-")
                .input(facts)
                .succeed();
    }

    /** Asserts that since.txt has just the bound functions that are newer than a release, by their symbol versions. */
    protected static void assertKnowsReleasesAfter(String oldest, String... sonames) throws IOException {
        String project = oldest.split(" ", -1)[0];
        Map<String, String> newer = new HashMap<>();
        releases(sonames).forEach((name, release) -> newer.put(name, project + " " + release));
        newer.keySet().retainAll(functions());
        newer.values().removeIf(release -> rank(release) <= rank(oldest));
        assertThat(Loading.since(BINDINGS)).isEqualTo(newer);
    }

    /** The release that brought each symbol: its lowest version. A library without versions gives 0. */
    private static Map<String, String> releases(String... sonames) {
        Map<String, String> releases = new HashMap<>();
        for (String soname : sonames) {
            for (String symbol : Command.shell("nm -D --defined-only -j \"$(gcc -print-file-name=$1)\"", soname)
                    .succeed()
                    .lines()) {
                Matcher version = Pattern.compile("@[A-Z]+_([\\d_.]+)").matcher(symbol);
                releases.merge(
                        symbol.split("@", -1)[0],
                        version.find() ? version.group(1).replace('_', '.') : "0",
                        BinaryOperator.minBy(Comparator.comparingInt(RawLayerContract::rank)));
            }
        }
        return releases;
    }

    private static int rank(String release) {
        String[] numbers = (release.replaceFirst(".* ", "") + ".0").split("\\.", -1);
        return Integer.parseInt(numbers[0]) * 1000 + Integer.parseInt(numbers[1]);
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
