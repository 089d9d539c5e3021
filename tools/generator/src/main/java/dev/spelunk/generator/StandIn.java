package dev.spelunk.generator;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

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
            header.constant(name).ifPresent(constant -> headerClass.constant(name, constant));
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
        // jextract numbers those without a name among the callbacks, not among the arguments.
        List<Node> callbacks = function.children("Argument").stream()
                .filter(Node::declaresCallback)
                .toList();
        for (int i = 0; i < callbacks.size(); i++) {
            Node argument = callbacks.get(i);
            callback(
                    function.name() + "$" + (argument.name().isEmpty() ? "x" + i : argument.name()),
                    argument.type().type());
        }
    }

    private void callback(String name, Node functionType) throws IOException {
        write(name, new Signature(functionType, types).callbackClass("public final", name));
    }

    // Like jextract, goes on without a name that the headers lack: older ones do, and each architecture has its own.
    private List<Node> wanted(String flag, String kind) {
        return options.included(flag).stream()
                .flatMap(name -> header.find(kind, name).stream())
                .toList();
    }

    private void write(String className, String body) throws IOException {
        Files.writeString(
                options.sourceFile(options.targetPackage, className), """
                // Generated: do not edit.
                package %s;

                import java.lang.foreign.*;
                import java.lang.invoke.*;
                import java.util.function.Consumer;

                %s""".formatted(options.targetPackage, body));
    }
}
