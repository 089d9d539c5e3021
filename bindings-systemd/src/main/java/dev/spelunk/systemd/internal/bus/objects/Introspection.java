package dev.spelunk.systemd.internal.bus.objects;

import java.util.Collection;
import java.util.List;

/** The XML that describes an object. Names and signatures hold nothing that needs escaping. */
final class Introspection {
    private static final String STANDARD = """
             <interface name="org.freedesktop.DBus.Peer">
              <method name="Ping"/>
              <method name="GetMachineId"><arg name="machine_uuid" type="s" direction="out"/></method>
             </interface>
             <interface name="org.freedesktop.DBus.Introspectable">
              <method name="Introspect"><arg name="xml_data" type="s" direction="out"/></method>
             </interface>
             <interface name="org.freedesktop.DBus.Properties">
              <method name="Get"><arg type="s"/><arg type="s"/><arg type="v" direction="out"/></method>
              <method name="GetAll"><arg type="s"/><arg type="a{sv}" direction="out"/></method>
              <method name="Set"><arg type="s"/><arg type="s"/><arg type="v"/></method>
              <signal name="PropertiesChanged"><arg type="s"/><arg type="a{sv}"/><arg type="as"/></signal>
             </interface>
            """;

    private Introspection() {}

    static String of(List<Served> interfaces, Collection<String> children) {
        StringBuilder xml = new StringBuilder("<node>\n").append(STANDARD);
        interfaces.forEach(served -> describe(served.contract, xml));
        children.forEach(child -> xml.append(" <node name=\"%s\"/>\n".formatted(child)));
        return xml.append("</node>\n").toString();
    }

    private static void describe(Contract contract, StringBuilder xml) {
        xml.append(" <interface name=\"%s\">\n".formatted(contract.name));
        contract.methods.forEach((name, method) -> xml.append("  <method name=\"%s\">%s%s</method>\n"
                .formatted(
                        name, arguments(method.in, " direction=\"in\""), arguments(method.out, " direction=\"out\""))));
        contract.getters.forEach((name, getter) -> xml.append("  <property name=\"%s\" type=\"%s\" access=\"%s\"/>\n"
                .formatted(
                        name, getter.value().signature(), contract.setters.containsKey(name) ? "readwrite" : "read")));
        contract.setters.forEach((name, setter) -> xml.append(
                contract.getters.containsKey(name)
                        ? ""
                        : "  <property name=\"%s\" type=\"%s\" access=\"write\"/>\n"
                                .formatted(name, setter.value().signature())));
        contract.events()
                .forEach(event -> xml.append("  <signal name=\"%s\">%s</signal>\n"
                        .formatted(event.name(), arguments(event.arguments().members(), ""))));
        xml.append(" </interface>\n");
    }

    private static String arguments(Tuple tuple, String direction) {
        StringBuilder xml = new StringBuilder();
        for (int i = 0; i < tuple.codecs().size(); i++) {
            String name = tuple.names().get(i).isEmpty()
                    ? ""
                    : " name=\"" + tuple.names().get(i) + "\"";
            xml.append("<arg%s type=\"%s\"%s/>"
                    .formatted(name, tuple.codecs().get(i).signature(), direction));
        }
        return xml.toString();
    }
}
