package dev.spelunk.generator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** A C header as castxml sees it, with the wanted macros evaluated. */
final class Header {
    /** Has clang report a macro's type and text as a variable, and its value as an enumerator. */
    private static final String PROBE = """
            #ifdef %1$s
            static __auto_type macro_text_%1$s = %1$s;
            enum : long long { macro_value_%1$s = (long long) __builtin_choose_expr(
                __builtin_types_compatible_p(__typeof__(%1$s), char[]), 0, %1$s) };
            #endif
            """;

    /** A constant's type, its whole-number value, and the C text of a string or a fraction. */
    record Constant(Node type, String value, String text) {}

    private final Map<String, Node> byKindAndName = new HashMap<>();
    private final Map<String, Constant> enumerators = new HashMap<>();

    private Header(Node root) {
        for (Node node : root.children) {
            byKindAndName.putIfAbsent(node.kind + " " + node.name(), node);
            for (Node value : node.children("EnumValue")) {
                enumerators.put(value.name(), new Constant(node, value.get("init"), ""));
            }
        }
    }

    /** castxml leaves out the fields of a record that is defined inside another, unless it has been declared before. */
    static Header parse(Options options) throws IOException, InterruptedException {
        Header header = parse(options, List.of());
        List<Node> inner = Stream.of("Struct", "Union")
                .flatMap(kind -> options.included(kind.toLowerCase(Locale.ROOT)).stream()
                        .flatMap(name -> header.find(kind, name).stream()))
                .flatMap(record -> record.fields().stream())
                .map(Node::pointee)
                .filter(type -> type.isRecord()
                        && !type.name().isEmpty()
                        && type.get("members").isEmpty()
                        && !type.get("size").isEmpty())
                .toList();
        if (inner.isEmpty()) {
            return header;
        }
        Header whole = parse(
                options,
                inner.stream()
                        .map(type -> type.kind.toLowerCase(Locale.ROOT) + " " + type.name() + ";")
                        .toList());
        inner.forEach(type -> whole.find(type.kind, type.name()).orElseThrow().isInner = true);
        return whole;
    }

    private static Header parse(Options options, List<String> declarations) throws IOException, InterruptedException {
        Tool castxml = Tool.onPath("castxml")
                .orElseThrow(() -> new GenerationException(Generate.install("castxml", "castxml")));
        Path probe = Files.createTempFile("spelunk-probe", ".c");
        Path xml = Files.createTempFile("spelunk-probe", ".xml");
        Path first = Files.createTempFile("spelunk-probe", ".h");
        try {
            Files.write(first, declarations);
            Files.write(
                    probe,
                    options.included("constant").stream().map(PROBE::formatted).toList());
            List<String> arguments = new ArrayList<>(List.of("--castxml-output=1", "-x", "c", "-w", "-fno-builtin"));
            arguments.addAll(options.compilerFlags);
            arguments.addAll(List.of("-include", first.toString()));
            arguments.addAll(List.of("-include", options.header, "-o", xml.toString(), probe.toString()));
            castxml.run(Path.of("."), arguments, Map.of());
            return new Header(read(xml));
        } finally {
            Files.deleteIfExists(first);
            Files.deleteIfExists(probe);
            Files.deleteIfExists(xml);
        }
    }

    Optional<Node> find(String kind, String name) {
        return Optional.ofNullable(byKindAndName.get(kind + " " + name));
    }

    Optional<Constant> constant(String name) {
        Constant value = enumerators.get("macro_value_" + name);
        if (value == null || enumerators.containsKey(name)) {
            return Optional.ofNullable(enumerators.get(name));
        }
        return find("Variable", "macro_text_" + name)
                .map(text -> new Constant(text.type(), value.value(), text.get("init")));
    }

    private static Node read(Path xml) throws IOException {
        Map<String, Node> byId = new HashMap<>();
        Deque<Node> open = new ArrayDeque<>(List.of(new Node("", Map.of(), byId)));
        DefaultHandler builder = new DefaultHandler() {
            @Override
            public void startElement(String uri, String localName, String kind, Attributes given) {
                Map<String, String> attributes = new HashMap<>();
                for (int i = 0; i < given.getLength(); i++) {
                    attributes.put(given.getQName(i), given.getValue(i));
                }
                Node node = new Node(kind, attributes, byId);
                byId.put(node.get("id"), node);
                open.element().children.add(node);
                open.push(node);
            }

            @Override
            public void endElement(String uri, String localName, String kind) {
                open.pop();
            }
        };
        try {
            SAXParserFactory.newInstance().newSAXParser().parse(xml.toFile(), builder);
        } catch (ParserConfigurationException | SAXException e) {
            throw new IOException("cannot read castxml's output", e);
        }
        return open.element().children.getFirst();
    }
}
