package dev.spelunk.cli.bus;

import static dev.spelunk.cli.Cli.spelunk;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.systemd.bus.Bus;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is generated has to compile without a warning, and to give back its XML's signatures when it is exported. */
class GenerateTest {
    private static final String AWKWARD = """
            <node><interface name="a.List">
              <annotation name="org.freedesktop.DBus.Deprecated" value="true"/>
              <!-- Wait:
                @class: *\\u002f @deprecated <b>bold</b> & größer

                */ int injected(); /* \\u000a {@code -->
              <method name="Wait"><arg name="class" type="t"/><arg name="class" type="a(y(q))"/><arg name="&quot;);//" type="ay"/></method>
              <method name="wait"/><method name="WAIT"/><method name="New"/><method name="_1"/><method name="GetClass"/>
              <method name="Name"><arg name="toString" type="s" direction="out"/><arg type="a{oh}" direction="out"/></method>
              <method name="SetName"><annotation name="org.freedesktop.DBus.Deprecated" value="true"/></method>
              <property name="Name" type="a{sa(sv)}" access="readwrite"/><property name="name" type="g" access="write"/>
              <property name="IsOn" type="b" access="read"/><property name="power-saver" type="n" access="readwrite"/>
              <signal name="String"><arg name="hashCode" type="aay"/></signal><signal name="AList"/><signal name="alist"/>
            </interface><node name="child"><interface name="b.list"/><interface name="b.List"/></node></node>
            """;

    @TempDir
    Path folder;

    private Command generate(Object... sources) {
        return spelunk("bus", "generate", "--package", "made.here", "--into", folder.resolve("src"))
                .with(sources);
    }

    private static List<String> shapes(byte[] xml) {
        return IntrospectionReader.read(xml, "the XML").stream()
                .filter(each -> !each.name().startsWith("org.freedesktop.DBus."))
                .map(Described::shape)
                .toList();
    }

    private void assertRoundTrip(List<Path> xml) throws IOException, ClassNotFoundException {
        List<String> files = generate(xml).succeed().lines();
        Path classes = folder.resolve("classes");
        Command.Result javac = Command.of(
                        Path.of(System.getProperty("java.home"), "bin", "javac"),
                        "-Xlint:all,-path",
                        "-Xdoclint:all,-missing",
                        "-proc:none",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "-d",
                        classes,
                        files)
                .succeed();
        assertThat(javac.err()).isEmpty();
        Set<String> expected = new TreeSet<>();
        for (Path each : xml) {
            expected.addAll(shapes(Files.readAllBytes(each)));
        }
        try (PrivateBus daemon = new PrivateBus(folder);
                Bus bus = Bus.open(daemon.address);
                URLClassLoader loader =
                        new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
            bus.requestName("test.Made");
            for (String file : files) {
                serve(bus, loader.loadClass("made.here." + file.replaceAll(".*/|\\.java", "")));
            }
            assertThat(shapes(daemon.busctl("introspect", "--xml-interface", "test.Made", "/o")
                            .succeed()
                            .bytes()))
                    .isNotEmpty()
                    .containsExactlyInAnyOrderElementsOf(expected);
        }
    }

    private static <T> void serve(Bus bus, Class<T> type) {
        assertThat(bus.proxy("test.Made", "/o", type)).isInstanceOf(type);
        bus.export(
                "/o",
                type,
                type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (_, _, _) -> null)));
    }

    @Test
    void systemdLogindNetworkManagerModemManagerAndThePortals() throws Exception {
        List<Path> xml = new ArrayList<>();
        for (String program : List.of("/lib/systemd/systemd", "/lib/systemd/systemd-logind")) {
            for (String path : Command.of(program, "--bus-introspect", "list").succeed().lines().stream()
                    .map(line -> line.split("\t", -1)[1])
                    .toList()) {
                xml.add(Files.write(
                        folder.resolve(xml.size() + ".xml"),
                        Command.of(program, "--bus-introspect", path).succeed().bytes()));
            }
        }
        Command.of("dpkg", "-L", "network-manager-dev", "modemmanager-dev", "xdg-desktop-portal-dev")
                .succeed()
                .lines()
                .stream()
                .filter(file -> file.matches(".*/dbus-1/interfaces/.*\\.xml"))
                .map(Path::of)
                .forEach(xml::add);
        assertThat(xml).hasSizeGreaterThan(100);
        assertRoundTrip(xml);
        assertThat(folder.resolve("src/made/here/Login1Manager.java"))
                .content()
                .contains(
                        "    Fd inhibit(String what, String who, String why, String mode);",
                        "record PrepareForSleep(boolean start) {}");
    }

    @Test
    void awkwardNamesWorkAndNoTextBecomesCode() throws Exception {
        Path xml = Files.writeString(folder.resolve("awkward.xml"), AWKWARD);
        assertRoundTrip(List.of(xml));
        Path made = folder.resolve("src/made/here/AList.java");
        assertThat(made)
                .content()
                .contains("@Deprecated\n@BusInterface", "@Deprecated\n    void setName();", "injected");
        byte[] first = Files.readAllBytes(made);
        Files.delete(made);
        generate("-").input(AWKWARD).succeed();
        assertThat(made).hasBinaryContent(first);
    }

    @Test
    void readsARunningService() throws IOException {
        try (PrivateBus daemon = new PrivateBus(folder)) {
            generate(
                            "--address",
                            daemon.address,
                            "--service",
                            "org.freedesktop.DBus",
                            "--path",
                            "/org/freedesktop/DBus")
                    .succeed();
            assertThat(folder.resolve("src/made/here/DBus.java")).content().contains("List<String> listNames();");
            assertThat(generate("--address", daemon.address, "--service", "no.Such", "--path", "/")
                            .run()
                            .err())
                    .contains("the service is not running");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <node>~<interface name='../../a.b'/></node>                                   | 2: '../../a.b' is not a valid
            <node>~~<interface name='a.b'></node>                                         | 3: The element type
            <node><interface name='a.b'><property name='P' type='a{vs}' access='read'/>   | 1: 'a{vs}' is not one complete
            <node><interface name='a.b'><method name='M'/>~<method name='M'><arg type='s'/></method> | 2: M is described twice
            <html/>                                                                       | 1: introspection XML starts with
            """)
    void aMalformedFileGetsItsLine(String xml, String error) {
        assertThatThrownBy(() -> IntrospectionReader.read(xml.replace('~', '\n').getBytes(UTF_8), "x.xml"))
                .hasMessageStartingWith("x.xml:" + error);
    }

    @Test
    void noExternalEntityIsReadAndNoneGrowsWithoutBound() throws IOException {
        Path other = Files.writeString(folder.resolve("other.xml"), "<interface name='from.Outside'/>");
        String xml = "<!DOCTYPE node SYSTEM '%s' [<!ENTITY e SYSTEM '%s'>]><node>&e;</node>"
                .formatted(other.toUri(), other.toUri());
        assertThat(IntrospectionReader.read(xml.getBytes(UTF_8), "x")).isEmpty();
        String laughs = IntStream.range(1, 12)
                .mapToObj(i -> "<!ENTITY e" + i + " '" + ("&e" + (i - 1) + ";").repeat(10) + "'>")
                .collect(Collectors.joining("", "<!DOCTYPE node [<!ENTITY e0 'ha'>", "]><node>&e11;</node>"));
        assertThatThrownBy(() -> IntrospectionReader.read(laughs.getBytes(UTF_8), "x"))
                .hasMessageContaining("limit");
    }
}
