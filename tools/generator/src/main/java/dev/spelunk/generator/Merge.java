package dev.spelunk.generator;

import static java.util.stream.Collectors.joining;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Folds the raw layer for aarch64 into the one for x86-64, whose signatures stay. What differs chooses by a static
 * final flag, which the JIT folds away.
 */
final class Merge {
    private static final String PLATFORM = "dev.spelunk.libc.internal.call.Platform";
    private static final String ON_ARM = PLATFORM + ".AARCH64";

    private final JavaFile file;

    private Merge(JavaFile file) {
        this.file = file;
    }

    /** Rewrites the files of {@code amd64}. */
    static void into(Options amd64, Options aarch64) throws IOException {
        try (Stream<Path> files = Files.list(amd64.rawFolder())) {
            for (Path ours : files.toList()) {
                Path theirs = aarch64.rawFolder().resolve(ours.getFileName());
                // jextract leaves out a callback of a function that it has skipped.
                if (!Files.exists(theirs) || Files.mismatch(ours, theirs) < 0) {
                    continue;
                }
                JavaFile file = new JavaFile(ours);
                ClassTree other = new JavaFile(theirs).topClass();
                if (ours.equals(amd64.headerFile())) {
                    new Merge(file).header(file.topClass(), other, amd64.included("constant"));
                } else {
                    new Merge(file).struct(file.topClass(), other);
                }
                file.save();
            }
        }
    }

    /**
     * Only constants may differ. A function that is declared for x86-64 alone stays as it is: jextract skips those
     * that take a {@code va_list} on aarch64, where that is passed as a pointer too.
     */
    private void header(ClassTree ours, ClassTree theirs, Set<String> constants) {
        Map<String, Tree> others = JavaFile.members(theirs);
        JavaFile.members(ours).forEach((key, member) -> {
            Tree other = others.remove(key);
            if (constants.contains(nameIn(key))) {
                constant(member, other);
            } else if (other != null && !same(member, other)) {
                throw new GenerationException(nameIn(key) + " differs between architectures, as only a constant or a"
                        + " struct may:\n" + member + "\n" + other);
            }
        });
        others.forEach((key, member) -> {
            String guard = "{ if (!" + ON_ARM + ") " + lacking(nameIn(key));
            boolean guarded = member instanceof MethodTree && constants.contains(nameIn(key));
            String text = member.toString();
            int body = text.indexOf('{');
            file.append(
                    ours,
                    guarded
                            ? text.substring(0, body) + guard + text.substring(body + 1)
                            : text + (member instanceof VariableTree ? ";" : ""));
        });
    }

    /** jextract keeps a constant's value in a field, and the stand-in in the method. */
    private void constant(Tree ours, @Nullable Tree theirs) {
        if (ours instanceof MethodTree method && theirs == null) {
            file.prepend(method, "if (" + ON_ARM + ") " + lacking(method.getName()));
        } else if (ours instanceof MethodTree method && theirs instanceof MethodTree other && !same(method, other)) {
            file.prepend(
                    method,
                    "if (" + ON_ARM + ") " + other.getBody().getStatements().getFirst());
        } else if (ours instanceof VariableTree field && theirs instanceof VariableTree other && !same(field, other)) {
            file.replace(
                    field.getInitializer(), ON_ARM + " ? " + other.getInitializer() + " : " + field.getInitializer());
        }
    }

    /** Each version of a struct moves into a class of its own, and the public methods choose between them. */
    private void struct(ClassTree ours, ClassTree theirs) {
        Map<String, Tree> others = JavaFile.members(theirs);
        boolean differs = !body(ours).equals(body(theirs));
        JavaFile.members(ours).forEach((key, member) -> {
            if (member instanceof ClassTree nested) {
                if (others.get(key) instanceof ClassTree other) {
                    struct(nested, other);
                }
            } else if (differs && member instanceof MethodTree method && JavaFile.isPublic(method)) {
                String name = ours.getSimpleName() + "." + method.getName();
                String onArm = others.get(key) instanceof MethodTree other
                        ? forward(name, method, Architecture.AARCH64, other)
                        : lacking(name);
                String elsewhere = forward(name, method, Architecture.AMD64, method);
                file.replace(method.getBody(), "{ if (" + ON_ARM + ") " + onArm + " else " + elsewhere + " }");
            } else if (differs && member instanceof VariableTree) {
                file.replace(member, "");
            }
        });
        if (differs) {
            file.append(ours, "private static final class $" + Architecture.AMD64 + " {\n" + body(ours) + "}");
            file.append(ours, "private static final class $" + Architecture.AARCH64 + " {\n" + body(theirs) + "}");
        }
    }

    /** The fields and methods, without comments. */
    private static String body(ClassTree type) {
        return type.getMembers().stream()
                .filter(member -> member instanceof VariableTree
                        || (member instanceof MethodTree method && method.getReturnType() != null))
                .map(member -> (member + (member instanceof VariableTree ? ";" : "")).indent(4))
                .collect(joining());
    }

    /** A statement that calls one architecture's version. A field may be an int there where the signature has a long. */
    private static String forward(String name, MethodTree method, Architecture architecture, MethodTree target) {
        List<String> arguments = new ArrayList<>();
        for (int i = 0; i < method.getParameters().size(); i++) {
            VariableTree parameter = method.getParameters().get(i);
            boolean narrows = widens(target.getParameters().get(i).getType(), parameter.getType());
            arguments.add((narrows ? "Math.toIntExact(%s)" : "%s").formatted(parameter.getName()));
        }
        if (!same(method.getReturnType(), target.getReturnType())
                && !widens(target.getReturnType(), method.getReturnType())) {
            return lacking(name + " as " + method.getReturnType());
        }
        return "%s$%s.%s(%s);"
                .formatted(
                        JavaFile.isVoid(method) ? "" : "return ",
                        architecture,
                        method.getName(),
                        String.join(", ", arguments));
    }

    private static boolean widens(Tree from, Tree to) {
        return from.toString().equals("int") && to.toString().equals("long");
    }

    private static String lacking(CharSequence what) {
        return "throw " + PLATFORM + ".lacks(\"" + what + "\");";
    }

    @SuppressWarnings("TreeToString") // the text without its comments is just what is to be compared
    private static boolean same(Tree ours, Tree theirs) {
        return ours.toString().equals(theirs.toString());
    }

    private static String nameIn(String key) {
        return key.replaceAll("^\\w+ |/\\d+$", "");
    }
}
