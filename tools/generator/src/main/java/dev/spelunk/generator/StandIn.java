package dev.spelunk.generator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Stands in for jextract: the same flags in, the same public signatures out. */
public final class StandIn {
    private final Options options;
    private final Header header;
    private final Types types;
    private final HeaderClass headerClass;

    private StandIn(Options options, Header header) {
        this.options = options;
        this.header = header;
        this.types = new Types(options.headerClass);
        this.headerClass = new HeaderClass(types);
    }

    /** Writes the bindings that {@code options} ask for. */
    public static void generate(Options options) throws IOException, InterruptedException {
        new StandIn(options, Header.parse(options)).generate();
    }

    private void generate() throws IOException {
        List<Node> typedefs = wanted("typedef", "Typedef");
        List<Node> records = new ArrayList<>(wanted("struct", "Struct"));
        records.addAll(wanted("union", "Union"));
        records.forEach(record -> types.name(record, record.name()));
        for (Node typedef : typedefs) {
            Node type = typedef.type();
            if (type.isRecord() && type.name().isEmpty() && types.name(type, typedef.name())) {
                records.add(type);
            } else {
                typedef(typedef);
            }
        }
        for (Node record : records) {
            write(types.classOf(record), RecordClass.write(record, "public", types));
        }
        for (Node function : wanted("function", "Function")) {
            function(function);
        }
        wanted("var", "Variable").forEach(headerClass::variable);
        for (String name : options.included("constant")) {
            find(name, header::constant).ifPresent(constant -> headerClass.constant(name, constant));
        }
        write(options.headerClass, headerClass.write(options.libraries));
        write(options.headerClass + "$shared", headerClass.writeShared());
    }

    private void typedef(Node typedef) throws IOException {
        Node type = typedef.type();
        if (type.isRecord()) {
            write(
                    typedef.name(),
                    "public class %1$s extends %2$s {\n    %1$s() {}\n}\n"
                            .formatted(typedef.name(), types.classOf(type)));
        } else if (type.is("FunctionType")) {
            callback(typedef.name(), type);
        } else if (type.is("PointerType") && type.type().is("FunctionType")) {
            callback(typedef.name(), type.type());
        } else {
            headerClass.scalarTypedef(typedef);
        }
    }

    private void function(Node function) throws IOException {
        if (!function.get("inline").isEmpty() || !function.get("static").isEmpty()) {
            throw new GenerationException(function.name() + " is inline, so there is no symbol to bind");
        }
        headerClass.function(function);
        List<Node> arguments = function.children("Argument");
        for (int i = 0; i < arguments.size(); i++) {
            Node argument = arguments.get(i);
            if (argument.declaresCallback()) {
                callback(
                        function.name() + "$" + (argument.name().isEmpty() ? "x" + i : argument.name()),
                        argument.type().type());
            }
        }
    }

    private void callback(String name, Node functionType) throws IOException {
        write(name, new Signature(functionType, types).callbackClass("public final", name));
    }

    private List<Node> wanted(String flag, String kind) {
        return options.included(flag).stream()
                .flatMap(name -> find(name, each -> header.find(kind, each)).stream())
                .toList();
    }

    // Like jextract, goes on without a name that the headers lack: some exist on one architecture only.
    private static <T> Optional<T> find(String name, Function<String, Optional<T>> lookup) {
        Optional<T> found = lookup.apply(name);
        if (found.isEmpty()) {
            System.err.println("[WARNING] " + name + " is not in this machine's headers");
        }
        return found;
    }

    private void write(String className, String body) throws IOException {
        Path folder = Files.createDirectories(options.output.resolve(options.targetPackage.replace('.', '/')));
        Files.writeString(folder.resolve(className + ".java"), """
                // Generated: do not edit.
                package %s;

                import java.lang.foreign.*;
                import java.lang.invoke.*;
                import java.util.function.Consumer;

                %s""".formatted(options.targetPackage, body));
    }
}
