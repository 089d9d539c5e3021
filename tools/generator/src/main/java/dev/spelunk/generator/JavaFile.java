package dev.spelunk.generator;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.PrimitiveTypeTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeKind;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** A generated file as javac parses it, so that one edit suits the output of both generators. */
final class JavaFile {
    private record Edit(int start, int end, String text) {}

    private final Path path;
    private final CompilationUnitTree unit;
    private final SourcePositions positions;
    private final List<Edit> edits = new ArrayList<>();

    JavaFile(Path path) throws IOException {
        this.path = path;
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, StandardCharsets.UTF_8)) {
            JavacTask task = (JavacTask) javac.getTask(null, files, null, null, null, files.getJavaFileObjects(path));
            unit = task.parse().iterator().next();
            positions = Trees.instance(task).getSourcePositions();
        }
    }

    ClassTree topClass() {
        return (ClassTree) unit.getTypeDecls().getFirst();
    }

    /** A class's members, under keys such as {@code field X}, {@code class X} and, with two parameters, {@code void X/2}. */
    static Map<String, Tree> members(ClassTree type) {
        Map<String, Tree> members = new LinkedHashMap<>();
        for (Tree member : type.getMembers()) {
            switch (member) {
                case MethodTree method ->
                    members.put(
                            (isVoid(method) ? "void " : "") + method.getName() + "/"
                                    + method.getParameters().size(),
                            member);
                case VariableTree field -> members.put("field " + field.getName(), member);
                case ClassTree nested -> members.put("class " + nested.getSimpleName(), member);
                default -> {}
            }
        }
        return members;
    }

    static boolean isVoid(MethodTree method) {
        return method.getReturnType() instanceof PrimitiveTypeTree type && type.getPrimitiveTypeKind() == TypeKind.VOID;
    }

    static boolean isPublic(MethodTree method) {
        return method.getModifiers().getFlags().contains(Modifier.PUBLIC);
    }

    void replace(Tree tree, String text) {
        edits.add(new Edit(start(tree), end(tree), text));
    }

    /** Puts a statement first in a method. */
    void prepend(MethodTree method, String statement) {
        int inside = start(method.getBody()) + 1;
        edits.add(new Edit(inside, inside, " " + statement));
    }

    /** Puts a member last in a class. */
    void append(ClassTree type, String member) {
        edits.add(new Edit(end(type) - 1, end(type) - 1, member.indent(4)));
    }

    void save() throws IOException {
        String before = Files.readString(path);
        StringBuilder after = new StringBuilder();
        int copied = 0;
        edits.sort(Comparator.comparingInt(Edit::start));
        for (Edit edit : edits) {
            after.append(before, copied, edit.start()).append(edit.text());
            copied = edit.end();
        }
        Files.writeString(path, after.append(before, copied, before.length()));
    }

    private int start(Tree tree) {
        return (int) positions.getStartPosition(unit, tree);
    }

    private int end(Tree tree) {
        return (int) positions.getEndPosition(unit, tree);
    }
}
