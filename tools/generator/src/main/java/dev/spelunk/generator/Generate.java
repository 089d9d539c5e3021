package dev.spelunk.generator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.EnumMap;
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

    /** In place of a runtime package: leave jextract's output as it is, as in a project that is not ours. */
    private static final String PLAIN = "plain";

    private Generate() {}

    /** Arguments: the module's jextract folder, its build folder, and its Debian header and runtime packages. */
    public static void main(String[] args) throws IOException, InterruptedException {
        try {
            generate(Path.of(args[0]).toAbsolutePath(), Path.of(args[1]).toAbsolutePath(), args[3]);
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
        Optional<Tool> jextract = jextract();
        Map<Architecture, Options> layers = library(folder, staging, jextract, runtimePackage);
        Options first = layers.values().iterator().next();
        for (Path further : furtherLibraries(folder)) {
            library(
                    further,
                    staging,
                    jextract,
                    Options.lines(further.resolve("package.txt")).getFirst());
        }
        update(target.resolve("generated-sources/jextract"), first.output);
        deleteTree(staging);

        String route = jextract.isPresent() ? "jextract" : "castxml stand-in";
        String architectures = layers.keySet().stream().map(Object::toString).collect(Collectors.joining(" "));
        Files.writeString(
                target.resolve("bindings.mf"),
                "Spelunk-Generator: " + route + "\nSpelunk-Architecture: " + architectures + "\n");
        System.out.println("[INFO] Generated " + first.targetPackage + " for " + architectures + " with: " + route);
    }

    /** A module binds each further library in a subfolder, whose {@code package.txt} names its Debian package. */
    private static List<Path> furtherLibraries(Path folder) throws IOException {
        try (Stream<Path> children = Files.list(folder)) {
            return children.filter(Files::isDirectory).sorted().toList();
        }
    }

    /** Generates one library's layers, and folds them into the first. */
    private static Map<Architecture, Options> library(
            Path folder, Path staging, Optional<Tool> jextract, String runtimePackage)
            throws IOException, InterruptedException {
        Map<Architecture, Options> layers = layers(folder, staging, jextract);
        Options first = layers.values().iterator().next();
        for (Options other : layers.values()) {
            if (other != first) {
                Merge.into(first, other);
            }
        }
        if (!runtimePackage.equals(PLAIN)) {
            Loading.add(first, folder, layers.keySet(), runtimePackage);
        }
        ConstantsClass.write(folder.resolve("constants.txt"), first);
        return layers;
    }

    /** Generates a raw layer below {@code staging} for each architecture whose headers are installed. */
    private static Map<Architecture, Options> layers(Path folder, Path staging, Optional<Tool> jextract)
            throws IOException, InterruptedException {
        Map<Architecture, Options> layers = new EnumMap<>(Architecture.class);
        for (Architecture architecture : Architecture.values()) {
            Path scratch = Files.createDirectories(staging.resolve(architecture.toString()));
            Optional<List<String>> flags = architecture.compilerFlags(scratch);
            if (flags.isEmpty()) {
                System.out.println("[WARNING] This jar will not run on " + architecture
                        + ": to generate for that too, install the package " + architecture.crossPackage);
                continue;
            }
            List<String> arguments = arguments(folder, scratch.resolve("sources"));
            Options options = Options.parse(arguments);
            if (jextract.isPresent()) {
                Files.write(scratch.resolve("compile_flags.txt"), flags.get());
                // Left to itself it splits a large header class, and its nested classes would get other binary names.
                jextract.get()
                        .run(scratch, arguments, Map.of("JAVA_TOOL_OPTIONS", "-Djextract.decls.per.header=1000000"));
            } else {
                options.compilerFlags.addAll(flags.get());
                StandIn.generate(options);
            }
            layers.put(architecture, options);
        }
        return layers;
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
        return Optional.of(new Tool(executable.toAbsolutePath()));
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
