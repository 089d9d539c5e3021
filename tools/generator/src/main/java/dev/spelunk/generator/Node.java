package dev.spelunk.generator;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** One element of castxml's output: a declaration or a type. Sizes and offsets are in bits there. */
final class Node {
    private static final Set<String> ALIASES = Set.of("Typedef", "ElaboratedType", "CvQualifiedType");

    final String kind;
    final List<Node> children = new ArrayList<>();

    /** Whether it is a named record that is defined inside another. */
    boolean isInner;

    private final Map<String, String> attributes;
    private final Map<String, Node> byId;

    Node(String kind, Map<String, String> attributes, Map<String, Node> byId) {
        this.kind = kind;
        this.attributes = attributes;
        this.byId = byId;
    }

    String get(String attribute) {
        return attributes.getOrDefault(attribute, "");
    }

    String name() {
        return get("name");
    }

    long bytes(String attribute) {
        return Long.parseLong(get(attribute)) / Byte.SIZE;
    }

    boolean is(String someKind) {
        return kind.equals(someKind);
    }

    boolean isRecord() {
        return is("Struct") || is("Union");
    }

    Node follow(String attribute) {
        return Objects.requireNonNull(byId.get(get(attribute)), attribute);
    }

    /** The type behind typedefs and qualifiers. */
    Node resolved() {
        return ALIASES.contains(kind) ? follow("type").resolved() : this;
    }

    /** The resolved type of a field, argument, variable, typedef or array element. */
    Node type() {
        return follow("type").resolved();
    }

    /** The type of a field, behind any pointers and arrays. */
    Node pointee() {
        return type().is("PointerType") || type().is("ArrayType") ? type().pointee() : type();
    }

    List<Node> children(String someKind) {
        return children.stream().filter(child -> child.is(someKind)).toList();
    }

    /** A record's fields without its bit fields, which become padding. */
    List<Node> fields() {
        return Stream.of(get("members").split(" ", -1))
                .map(byId::get)
                .filter(member -> member != null
                        && member.is("Field")
                        && member.get("bits").isEmpty())
                .toList();
    }

    long length() {
        return get("max").isEmpty() ? 0 : Long.parseLong(get("max")) + 1;
    }

    long size() {
        return is("ArrayType") ? length() * type().size() : bytes("size");
    }

    long alignment() {
        return is("ArrayType") ? type().alignment() : bytes("align");
    }

    /** Whether this declaration spells out a function pointer itself, as opposed to naming a typedef of one. */
    boolean declaresCallback() {
        Node type = follow("type");
        while (type.is("CvQualifiedType")) {
            type = type.follow("type");
        }
        return type.is("PointerType") && type.follow("type").is("FunctionType");
    }
}
