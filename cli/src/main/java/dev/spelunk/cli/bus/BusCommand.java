package dev.spelunk.cli.bus;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.systemd.bus.Bus;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "bus",
        description = {
            "Generate Java interfaces for D-Bus services, from introspection XML or from a running service.",
            "It prints the name of each file that it has made."
        },
        footer = {
            "  spelunk bus generate /usr/share/dbus-1/interfaces/org.freedesktop.NetworkManager*.xml --package org.example.nm --into src",
            "  spelunk bus generate --service org.freedesktop.login1 --path /org/freedesktop/login1 --package org.example --into src"
        })
public final class BusCommand extends Subcommand {
    /** The library serves and calls these by itself. */
    private static final Set<String> STANDARD = Set.of(
            "org.freedesktop.DBus.Introspectable",
            "org.freedesktop.DBus.ObjectManager",
            "org.freedesktop.DBus.Peer",
            "org.freedesktop.DBus.Properties");

    @Parameters(index = "0", paramLabel = "generate", description = "What to do.")
    String action = "";

    @Parameters(index = "1..*", paramLabel = "FILE", description = "A file of introspection XML; - is standard input.")
    List<Path> files = new ArrayList<>();

    @Option(
            names = "--package",
            required = true,
            paramLabel = "NAME",
            description = "The Java package of the interfaces.")
    String packageName = "";

    @Option(
            names = "--into",
            required = true,
            paramLabel = "DIR",
            description = "The source folder, below which the package's folders are made.")
    Path into = Path.of("");

    @Option(names = "--service", paramLabel = "NAME", description = "Ask this running service, on the system bus.")
    @Nullable
    String service;

    @Option(names = "--path", paramLabel = "PATH", description = "An object of that service. May be repeated.")
    List<String> paths = new ArrayList<>();

    @Option(names = "--user", description = "The service is on this user's bus.")
    boolean user;

    @Option(names = "--address", paramLabel = "ADDRESS", description = "The service is on the bus at this address.")
    @Nullable
    String address;

    @Override
    protected void run(Output out) throws IOException {
        if (!action.equals("generate")) {
            throw new UsageException("unknown action '" + action + "'; there is only 'spelunk bus generate'");
        } else if (!JavaNames.isPackage(packageName)) {
            throw new UsageException("--package: '" + packageName + "' is not the name of a Java package");
        } else if ((service == null) != paths.isEmpty() || (service == null && files.isEmpty())) {
            throw new UsageException("give files of XML, or --service with --path");
        }
        List<Described> interfaces = read();
        if (interfaces.isEmpty()) {
            throw new IllegalStateException("no interface is described there, but for the standard ones");
        }
        Path folder = Files.createDirectories(into.resolve(packageName.replace('.', '/')));
        JavaNames names = JavaNames.forTypes();
        for (Described each : interfaces) {
            String name = names.choose(wishes(each.name(), interfaces));
            write(folder.resolve(name + ".java"), InterfaceWriter.source(each, packageName, name), out);
        }
    }

    /** The interfaces of all the sources, by name, so that their order does not matter. */
    private List<Described> read() throws IOException {
        Map<String, Described> all = new TreeMap<>();
        for (Path file : files) {
            try (InputStream in = file.toString().equals("-")
                    ? new FileInputStream(FileDescriptor.in)
                    : new FileInputStream(file.toFile())) {
                add(in.readNBytes(IntrospectionReader.LARGEST + 1), file.toString(), all);
            }
        }
        if (service != null) {
            try (Bus bus = address != null ? Bus.open(address) : user ? Bus.user() : Bus.system()) {
                for (String path : paths) {
                    List<Object> reply =
                            bus.call(service, path, "org.freedesktop.DBus.Introspectable", "Introspect", "");
                    add(
                            (reply.isEmpty() ? "" : reply.getFirst().toString()).getBytes(UTF_8),
                            service + " " + path,
                            all);
                }
            }
        }
        all.keySet().removeAll(STANDARD);
        return List.copyOf(all.values());
    }

    private static void add(byte[] xml, String source, Map<String, Described> all) {
        for (Described each : IntrospectionReader.read(xml, source)) {
            Described known = all.putIfAbsent(each.name(), each);
            if (known != null && !known.shape().equals(each.shape()) && !STANDARD.contains(each.name())) {
                throw new IllegalStateException(source + ": " + each.name() + " is described twice, in different ways");
            }
        }
    }

    /** The last word of a name, or as many words as tell it from the other interfaces; and then the longer ones. */
    private static String[] wishes(String name, List<Described> all) {
        List<String> wishes = new ArrayList<>();
        for (int dot = name.lastIndexOf('.'); dot >= 0; dot = name.lastIndexOf('.', dot - 1)) {
            String ending = name.substring(dot);
            if (all.stream().filter(each -> each.name().endsWith(ending)).count() == 1) {
                wishes.add(ending);
            }
        }
        wishes.add(name);
        return wishes.toArray(String[]::new);
    }

    /** A file that is up to date keeps its date, so that a build need not compile it again. A link in its place is replaced. */
    private static void write(Path file, String source, Output out) throws IOException {
        byte[] bytes = source.getBytes(UTF_8);
        if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) || !Arrays.equals(Files.readAllBytes(file), bytes)) {
            Files.deleteIfExists(file);
            Files.write(file, bytes, StandardOpenOption.CREATE_NEW);
        }
        out.println(file.toString());
    }
}
