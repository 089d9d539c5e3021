package dev.spelunk.generator;

import java.util.ArrayList;
import java.util.List;

/** Writes the class of one struct or union. */
final class RecordClass {
    private final Types types;
    private final String qualifiedName;
    private final StringBuilder members = new StringBuilder();

    private RecordClass(Types types, String qualifiedName) {
        this.types = types;
        this.qualifiedName = qualifiedName;
    }

    static String write(Node record, String modifiers, Types types) {
        RecordClass writer = new RecordClass(types, types.classOf(record));
        String name = writer.qualifiedName.substring(writer.qualifiedName.lastIndexOf('.') + 1);
        String layout = writer.layout(record, 0, "");
        return """
                %1$s class %2$s {
                    %2$s() {}
                    private static final GroupLayout $LAYOUT = %3$s.withName("%2$s");
                    public static final GroupLayout layout() { return $LAYOUT; }
                    public static long sizeof() { return $LAYOUT.byteSize(); }
                    public static MemorySegment asSlice(MemorySegment array, long index) {
                        return array.asSlice(sizeof() * index);
                    }
                    public static MemorySegment allocate(SegmentAllocator allocator) { return allocator.allocate($LAYOUT); }
                    public static MemorySegment allocateArray(long count, SegmentAllocator allocator) {
                        return allocator.allocate($LAYOUT, count);
                    }
                    public static MemorySegment reinterpret(MemorySegment address, Arena arena, Consumer<MemorySegment> cleanup) {
                        return reinterpret(address, 1, arena, cleanup);
                    }
                    public static MemorySegment reinterpret(
                            MemorySegment address, long count, Arena arena, Consumer<MemorySegment> cleanup) {
                        return address.reinterpret(sizeof() * count, arena, cleanup);
                    }
                %4$s}
                """.formatted(modifiers, name, layout, writer.members.toString().indent(4));
    }

    /** Returns a record's layout and writes its accessors. The fields of an anonymous member belong to its parent. */
    private String layout(Node record, long base, String path) {
        List<String> parts = new ArrayList<>();
        long end = 0;
        for (Node field : record.fields()) {
            Node type = field.type();
            long offset = field.bytes("offset");
            if (offset > end) {
                parts.add(padding(offset - end));
            }
            boolean anonymous = field.name().isEmpty();
            String name = anonymous ? "$anon$" + parts.size() : field.name();
            String step = path + "MemoryLayout.PathElement.groupElement(\"" + name + "\")";
            if (!anonymous) {
                accessors(field, base + offset, step);
            }
            String layout = anonymous ? layout(type, base + offset, step + ", ") : types.layout(type);
            if (type.alignment() > record.alignment() || offset % type.alignment() != 0) {
                layout = "%s.align(%s, %d)".formatted(types.headerClass, layout, packing(record, offset));
            }
            parts.add(layout + ".withName(\"" + name + "\")");
            end = Math.max(end, offset + type.size());
        }
        boolean union = record.is("Union");
        if (record.size() > end) {
            parts.add(padding(union ? record.size() : record.size() - end));
        }
        return "MemoryLayout.%sLayout(\n            %s)"
                .formatted(union ? "union" : "struct", String.join(",\n            ", parts));
    }

    private static long packing(Node record, long offset) {
        return Long.lowestOneBit(record.alignment() | offset);
    }

    private static String padding(long bytes) {
        return "MemoryLayout.paddingLayout(" + bytes + ")";
    }

    private void accessors(Node field, long offset, String path) {
        String name = Types.identifier(field.name());
        Node type = field.type();
        Node element = type;
        List<Long> dimensions = new ArrayList<>();
        for (; element.is("ArrayType"); element = element.type()) {
            dimensions.add(element.length());
        }
        if (element.isRecord() && element.name().isEmpty() && types.name(element, qualifiedName + "." + name)) {
            members.append(write(element, "public static", types));
        } else if (field.pointee().isInner
                && types.name(
                        field.pointee(), qualifiedName + "." + field.pointee().name())) {
            members.append(write(field.pointee(), "public static", types));
        } else if (field.declaresCallback()) {
            members.append(new Signature(type.type(), types).callbackClass("public static final", name));
        }
        members.append("""
                private static final %2$s %1$s$LAYOUT = (%2$s) $LAYOUT.select(%3$s);
                public static final %2$s %1$s$layout() { return %1$s$LAYOUT; }
                public static final long %1$s$offset() { return %4$dL; }
                """.formatted(name, types.layoutClass(type), path, offset));
        members.append(getterAndSetter(name, type, "", name + "$LAYOUT", offset + "L"));
        if (type.is("ArrayType") && !type.get("max").isEmpty()) {
            elementAccessors(name, element, dimensions, offset);
        }
    }

    private void elementAccessors(String name, Node element, List<Long> dimensions, long offset) {
        StringBuilder indexes = new StringBuilder();
        String flat = "0";
        String layout = name + "$LAYOUT";
        for (int i = 0; i < dimensions.size(); i++) {
            indexes.append(", long index").append(i);
            flat = "(%s * %2$dL + java.util.Objects.checkIndex(index%3$d, %2$dL))"
                    .formatted(flat, dimensions.get(i), i);
            layout = "((%s) %s.elementLayout())"
                    .formatted(i + 1 < dimensions.size() ? "SequenceLayout" : types.layoutClass(element), layout);
        }
        members.append("public static long[] %s$dimensions() { return new long[] {%s}; }\n"
                .formatted(name, dimensions.toString().replaceAll("[\\[\\]]", "")));
        members.append(
                "private static final %s %s$ELEMENT = %s;\n".formatted(types.layoutClass(element), name, layout));
        String at = offset + "L + " + flat + " * " + element.size();
        members.append(getterAndSetter(name, element, indexes.toString(), name + "$ELEMENT", at));
    }

    private String getterAndSetter(String name, Node type, String indexes, String layout, String at) {
        boolean aggregate = type.isRecord() || type.is("ArrayType");
        String get = aggregate ? "struct.asSlice(%2$s, %1$s.byteSize())" : "struct.get(%1$s, %2$s)";
        String set = aggregate
                ? "MemorySegment.copy(value, 0L, struct, %2$s, %1$s.byteSize())"
                : "struct.set(%1$s, %2$s, value)";
        return """
                public static %1$s %2$s(MemorySegment struct%3$s) { return %4$s; }
                public static void %2$s(MemorySegment struct%3$s, %1$s value) { %5$s; }
                """.formatted(types.java(type), name, indexes, get.formatted(layout, at), set.formatted(layout, at));
    }
}
