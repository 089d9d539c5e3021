package dev.spelunk.generator;

import static java.util.stream.Collectors.joining;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Has a raw layer find its symbols through the module's {@code Library}, which says what is wrong when it cannot. */
public final class Loading {
    private Loading() {}

    /**
     * The functions that an older library lacks, each with the release that brought it. They stand in the folder's
     * {@code since.txt}, in lines such as {@code glibc 2.30: gettid tgkill}.
     */
    public static Map<String, String> since(Path folder) throws IOException {
        Map<String, String> releases = new HashMap<>();
        for (String line : Options.lines(folder.resolve("since.txt"))) {
            String[] halves = line.split(": ", 2);
            List.of(halves[1].split(" ", -1)).forEach(function -> releases.put(function, halves[0]));
        }
        return releases;
    }

    static void add(Options options, Path folder, Collection<Architecture> architectures, String runtimePackage)
            throws IOException {
        String internal = options.targetPackage.contains(".internal.")
                ? options.targetPackage
                : options.modulePackage() + ".internal";
        Files.writeString(options.sourceFile(internal, "Library"), """
                // Generated: do not edit.
                package %s;

                import dev.spelunk.libc.internal.call.Loader;
                import java.util.List;

                public final class Library {
                    public static final Loader LOADER = new Loader(List.of(%s), "%s", List.of(%s));

                    private Library() {}

                    /** Loads the C library, or throws an exception that says what to install. */
                    public static void load() {
                        LOADER.load();
                    }
                }
                """.formatted(
                        internal, quoted(architectures), runtimePackage, quoted(options.libraries)));
        loadFirst(options, internal + ".Library.LOADER");

        Map<String, String> since = since(folder);
        JavaFile header = new JavaFile(options.headerFile());
        for (Tree member : header.topClass().getMembers()) {
            if (member instanceof VariableTree field && field.getName().contentEquals("SYMBOL_LOOKUP")) {
                header.replace(field.getInitializer(), "$LOADER");
            } else if (member instanceof MethodTree method) {
                guard(header, method, method.getName().toString().replaceFirst("\\$.*", ""), since);
            } else if (member instanceof ClassTree variadic) {
                guardVariadic(header, variadic, since);
            }
        }
        header.save();
    }

    private static void guard(JavaFile header, MethodTree method, String function, Map<String, String> since) {
        if (since.containsKey(function)) {
            header.prepend(method, "$LOADER.require(\"%s\", \"%s\");".formatted(function, since.get(function)));
        }
    }

    /** jextract's class for a variadic function finds the address as it is initialised, before any guard could run. */
    private static void guardVariadic(JavaFile header, ClassTree type, Map<String, String> since) {
        String function = type.getSimpleName().toString();
        if (!since.containsKey(function) || !JavaFile.members(type).containsKey("makeInvoker/1")) {
            return;
        }
        for (Tree member : type.getMembers()) {
            if (member instanceof VariableTree field && field.getName().contentEquals("ADDR")) {
                header.replace(field.getInitializer(), "$LOADER.find(\"" + function + "\").orElse(null)");
            } else if (member instanceof MethodTree method && JavaFile.isPublic(method)) {
                guard(header, method, function, since);
            }
        }
    }

    private static void loadFirst(Options options, String loader) throws IOException {
        String name = options.headerClass + "$shared";
        Path shared = options.sourceFile(options.targetPackage, name);
        String opening = "public class " + name + " {";
        if (!Files.exists(shared) || !Files.readString(shared).contains(opening)) {
            throw new GenerationException("this jextract is too old: Spelunk needs the one for JDK 25");
        }
        String loading = """

                    static final dev.spelunk.libc.internal.call.Loader $LOADER = %s;
                    static { $LOADER.loadInInitializer(); }
                """.formatted(loader);
        Files.writeString(shared, Files.readString(shared).replace(opening, opening + loading));
    }

    private static String quoted(Collection<?> words) {
        return words.stream().map(Object::toString).collect(joining("\", \"", "\"", "\""));
    }
}
