package dev.spelunk.generator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The build's step: picks a route, generates one module's raw layer, and records how it was made. */
public final class Generate {
    private static final Pattern MISSING_HEADER = Pattern.compile("'([^']+)' file not found");
    private static final String ARCHITECTURE = System.getProperty("os.arch");

    private Generate() {}

    /** Arguments: the module's jextract folder, its build folder, and its Debian header and runtime packages. */
    public static void main(String[] args) throws IOException, InterruptedException {
        try {
            generate(Path.of(args[0]), Path.of(args[1]), args[3]);
        } catch (GenerationException e) {
            Matcher missing = MISSING_HEADER.matcher(String.valueOf(e.getMessage()));
            System.err.println("[ERROR] " + (missing.find() ? install(missing.group(1), args[2]) : e.getMessage()));
            System.exit(1);
        }
    }

    /** The command line that generates the bindings described in {@code folder}, for either route. */
    public static List<String> arguments(Path folder, Path output) {
        return List.of(
                "@" + folder.resolve("bindings.args"),
                "--output",
                output.toString(),
                folder.resolve("bindings.h").toString());
    }

    static String install(String missing, String debianPackage) {
        return missing + " is missing: run bin/test, which installs it, or install the package " + debianPackage;
    }

    private static void generate(Path folder, Path target, String runtimePackage)
            throws IOException, InterruptedException {
        Path staging = target.resolve("jextract-staging");
        deleteTree(staging);
        List<String> arguments = arguments(folder, staging);
        Options options = Options.parse(arguments);
        Optional<Tool> jextract = jextract();
        if (jextract.isPresent()) {
            // Left to itself it splits a large header class, and its nested classes would get other binary names.
            jextract.get().run(arguments, Map.of("JAVA_TOOL_OPTIONS", "-Djextract.decls.per.header=1000000"));
        } else {
            StandIn.generate(options);
        }
        addLoader(options, runtimePackage);
        if (Files.exists(folder.resolve("constants.txt"))) {
            ConstantsClass.write(folder.resolve("constants.txt"), options);
        }
        update(target.resolve("generated-sources/jextract"), staging);
        deleteTree(staging);

        String route = jextract.isPresent() ? "jextract" : "castxml stand-in";
        Files.writeString(
                target.resolve("bindings.mf"),
                "Spelunk-Generator: " + route + "\nSpelunk-Architecture: " + ARCHITECTURE + "\n");
        System.out.println("[INFO] Generated " + options.targetPackage + " for " + ARCHITECTURE + " with: " + route);
    }

    private static Optional<Tool> jextract() {
        String home = System.getenv("JEXTRACT_HOME");
        if (home == null || home.isEmpty()) {
            return Tool.onPath("jextract");
        }
        Path executable = Path.of(home, "bin", "jextract");
        if (!Files.isExecutable(executable)) {
            throw new GenerationException("JEXTRACT_HOME is set, but " + executable + " is not a program");
        }
        return Optional.of(new Tool(executable));
    }

    /**
     * Writes {@code <module>.internal.Library}, which checks the architecture and loads the C library, and has the
     * raw layer call it before anything else.
     */
    private static void addLoader(Options options, String runtimePackage) throws IOException {
        String internal = options.targetPackage.replaceFirst("\\.raw$", ".internal");
        Path folder = Files.createDirectories(options.output.resolve(internal.replace('.', '/')));
        String libraries = options.libraries.stream().collect(Collectors.joining("\", \"", "\"", "\""));
        Files.writeString(
                folder.resolve("Library.java"), """
                // Generated: do not edit.
                package %s;

                public final class Library {
                    private static volatile boolean loaded;

                    private Library() {}

                    /** Loads the C library, or throws an exception that says what to install. */
                    public static void load() {
                        if (!loaded) {
                            dev.spelunk.libc.internal.Loader.load("%s", "%s", %s);
                            loaded = true;
                        }
                    }
                }
                """.formatted(internal, ARCHITECTURE, runtimePackage, libraries));

        String name = options.headerClass + "$shared";
        Path shared =
                options.output.resolve(options.targetPackage.replace('.', '/')).resolve(name + ".java");
        String opening = "public class " + name + " {";
        if (!Files.exists(shared) || !Files.readString(shared).contains(opening)) {
            throw new GenerationException("this jextract is too old: Spelunk needs the one for JDK 25");
        }
        Files.writeString(
                shared,
                Files.readString(shared)
                        .replace(opening, opening + "\n    static { " + internal + ".Library.load(); }"));
    }

    /** Makes {@code output} equal to {@code fresh}. Unchanged files keep their time, so that nothing recompiles. */
    private static void update(Path output, Path fresh) throws IOException {
        for (Path old : deepestFirst(output)) {
            if (!Files.exists(fresh.resolve(output.relativize(old)))) {
                Files.delete(old);
            }
        }
        for (Path file : deepestFirst(fresh).reversed()) {
            Path copy = output.resolve(fresh.relativize(file));
            if (Files.isDirectory(file)) {
                Files.createDirectories(copy);
            } else if (!Files.exists(copy) || Files.mismatch(file, copy) >= 0) {
                Files.write(copy, Files.readAllBytes(file));
            }
        }
    }

    private static void deleteTree(Path root) throws IOException {
        for (Path path : deepestFirst(root)) {
            Files.delete(path);
        }
    }

    private static List<Path> deepestFirst(Path root) throws IOException {
        if (!Files.exists(root)) {
            return List.of();
        }
        try (Stream<Path> paths = Files.walk(root)) {
            return paths.sorted(Comparator.reverseOrder()).toList();
        }
    }
}
