package dev.spelunk.systemd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.systemd.bus.AtPath;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusEvent;
import dev.spelunk.systemd.bus.BusExport;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.bus.BusObject;
import dev.spelunk.systemd.bus.BusProperty;
import dev.spelunk.systemd.bus.ObjectChange;
import dev.spelunk.systemd.bus.PropertyChanges;
import dev.spelunk.systemd.bus.Subscription;
import dev.spelunk.systemd.bus.Variant;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** ObjectManager from both sides, with busctl, gdbus and GLib's client as the judges. */
class ObjectManagerTest {
    private static final String NAME = "test.Lamps";
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final String GLIB_CLIENT = """
            import sys
            from gi.repository import Gio, GLib
            flags = Gio.DBusConnectionFlags.AUTHENTICATION_CLIENT | Gio.DBusConnectionFlags.MESSAGE_BUS_CONNECTION
            bus = Gio.DBusConnection.new_for_address_sync(sys.argv[1], flags)
            client = Gio.DBusObjectManagerClient.new_sync(bus, 0, 'test.Lamps', '/lamps', None, None, None)
            watts = lambda each: each.get_interface('test.Lamp').get_cached_property('Watts')
            client.connect('object-added', lambda _, each: print('added', each.get_object_path(), watts(each)))
            client.connect('object-removed', lambda _, each: print('removed', each.get_object_path()))
            client.connect('interface-proxy-properties-changed', lambda _, each, *rest: print('changed', watts(each)))
            print([(each.get_object_path(), watts(each).unpack()) for each in client.get_objects()])
            GLib.MainLoop().run()
            """;

    @BusInterface("test.Lamp")
    interface Lamp {
        @BusProperty
        int watts();

        @BusEvent
        record Blown(String why) {}
    }

    @BusInterface("test.Options")
    interface Options {
        String typeOf(Map<String, ? extends Variant> options);
    }

    @BusInterface("test.Options")
    interface PlainOptions {
        String typeOf(Map<String, ?> options);
    }

    private final PrivateBus daemon;
    private final Bus service;
    private final Bus client;
    private final AtomicInteger watts = new AtomicInteger(40);

    ObjectManagerTest(@TempDir Path folder) throws IOException {
        daemon = new PrivateBus(folder);
        service = Bus.open(daemon.address);
        client = Bus.open(daemon.address);
    }

    @AfterEach
    void close() {
        client.close();
        service.close();
        daemon.close();
    }

    private BusExport serve(Bus bus) {
        BusExport lamp = bus.export("/lamps/a", Lamp.class, watts::get);
        bus.export("/elsewhere", Lamp.class, () -> 0);
        bus.exportObjectManager("/lamps");
        bus.requestName(NAME);
        return lamp;
    }

    private static List<String> next(Subscription<ObjectChange> changes, int count) {
        return changes.seq(PATIENCE)
                .take(count)
                .map(change -> switch (change) {
                    case ObjectChange.Added(BusObject object) -> "+" + object.path() + " " + object.field("Watts");
                    case ObjectChange.Changed(BusObject before, BusObject object) ->
                        before.field("Watts") + ">" + object.field("Watts");
                    case ObjectChange.Removed(BusObject object) -> "-" + object.path();
                    case ObjectChange.ServiceStopped _ -> "stopped";
                    case ObjectChange.ServiceStarted _ -> "started";
                })
                .toList();
    }

    @Test
    void stockClientsSeeTheObjectsAndTheirChanges() throws IOException {
        BusExport lamp = serve(service);
        assertThat(daemon.busctl("call", NAME, "/lamps", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
                        .text())
                .isEqualTo("a{oa{sa{sv}}} 1 \"/lamps/a\" 1 \"test.Lamp\" 1 \"Watts\" i 40");
        assertThat(Command.of("gdbus", "introspect", "-a", daemon.address, "-d", NAME, "-o", "/lamps")
                        .text())
                .contains("GetManagedObjects", "InterfacesAdded");
        Process glib = Command.of("/usr/bin/python3", "-uc", GLIB_CLIENT, daemon.address)
                .builder()
                .redirectErrorStream(true)
                .start();
        try (BufferedReader lines = glib.inputReader()) {
            assertThat(lines.readLine()).isEqualTo("[('/lamps/a', 40)]");
            service.export("/lamps/hall/b", Lamp.class, () -> 60);
            watts.set(25);
            lamp.changed("Watts");
            lamp.close();
            assertThat(lines.lines().limit(3))
                    .containsExactly("added /lamps/hall/b 60", "changed 25", "removed /lamps/a");
        } finally {
            glib.destroyForcibly();
        }
    }

    @Test
    void theObjectsAreAQuery() {
        serve(service);
        service.export("/lamps/b", Lamp.class, () -> 60);
        Query<BusObject> bright =
                client.objects(NAME, "/lamps").where("interfaces contains 'test.Lamp' and Watts > 50");
        assertThat(bright.warnings()).isEmpty();
        assertThat(bright.toList())
                .singleElement()
                .matches(lamp -> lamp.has(Lamp.class) && !lamp.has(Options.class))
                .extracting(Row::toMap)
                .isEqualTo(Map.of("path", "/lamps/b", "interfaces", List.of("test.Lamp"), "Watts", 60));
        assertThatThrownBy(() -> client.track(NAME, "/elsewhere")).hasMessageContaining("UnknownInterface");
    }

    @Test
    void trackingGoesOnThroughARestart() {
        try (Subscription<ObjectChange> changes = client.track(NAME, "/lamps")) {
            assertThat(next(changes, 1)).containsExactly("stopped");
            BusExport lamp = serve(service);
            assertThat(next(changes, 2)).containsExactly("started", "+/lamps/a 40");
            watts.set(25);
            lamp.changed("Watts");
            service.export("/lamps/b", Lamp.class, () -> 60).close();
            service.close();
            assertThat(next(changes, 5)).containsExactly("40>25", "+/lamps/b 60", "-/lamps/b", "-/lamps/a", "stopped");
            try (Bus again = Bus.open(daemon.address)) {
                serve(again);
                assertThat(next(changes, 2)).containsExactly("started", "+/lamps/a 25");
            }
        }
    }

    @Test
    void nothingIsLostBetweenTheListingAndTheChanges() {
        serve(service);
        CompletableFuture<Void> busy = CompletableFuture.runAsync(
                () -> {
                    for (int i = 0; i < 600; i++) {
                        BusExport lamp = service.export("/lamps/n" + i, Lamp.class, () -> 1);
                        if (i % 3 != 0) {
                            lamp.close();
                        }
                    }
                },
                Thread.ofPlatform()::start);
        List<Subscription<ObjectChange>> trackers =
                Stream.generate(() -> client.track(NAME, "/lamps")).limit(8).toList();
        busy.join();
        service.export("/lamps/zz", Lamp.class, () -> 1);
        for (Subscription<ObjectChange> changes : trackers) {
            Set<String> paths = new TreeSet<>();
            while (!paths.contains("/lamps/zz")) {
                String change = next(changes, 1).getFirst().split(" ", -1)[0];
                assertThat(change.startsWith("+") ? paths.add(change.substring(1)) : paths.remove(change.substring(1)))
                        .isTrue();
            }
            assertThat(paths)
                    .hasSize(202)
                    .containsExactlyElementsOf(client.objects(NAME, "/lamps").map(BusObject::path));
        }
    }

    @Test
    void signalsAndChangesComeFromAnyPath() {
        BusExport lamp = serve(service);
        try (Subscription<AtPath<Lamp.Blown>> blown = client.subscribeOnAnyPath(NAME, Lamp.Blown.class);
                Subscription<Lamp.Blown> bare = client.subscribe(NAME, null, Lamp.Blown.class);
                Subscription<AtPath<PropertyChanges>> changes = client.changesOnAnyPath(NAME, Lamp.class)) {
            lamp.emit(new Lamp.Blown("old"));
            lamp.changed("Watts");
            assertThat(blown.feed().next(PATIENCE)).contains(new AtPath<>("/lamps/a", new Lamp.Blown("old")));
            assertThat(bare.feed().next(PATIENCE)).contains(new Lamp.Blown("old"));
            assertThat(changes.feed().next(PATIENCE))
                    .contains(new AtPath<>("/lamps/a", new PropertyChanges(Map.of("Watts", 40), Set.of())));
        }
    }

    @Test
    void plainValuesInADictionaryGoAsWhatTheyAre() {
        PlainOptions options = client.proxy(NAME, "/", PlainOptions.class);
        assertThatThrownBy(() -> options.typeOf(Map.of()))
                .hasMessageContaining("the service is not running")
                .hasMessageNotContaining("route");
        service.export(
                "/", Options.class, given -> given.values().iterator().next().signature());
        service.requestName(NAME);
        assertThat(Stream.of(
                                new byte[] {1},
                                List.of("180d"),
                                Set.of(1L),
                                new String[0],
                                new int[] {1},
                                Map.of("a", List.of(true)))
                        .map(value -> options.typeOf(Map.of("key", value))))
                .containsExactly("ay", "as", "ax", "as", "ai", "a{sv}");
        assertThatThrownBy(() -> options.typeOf(Map.of("UUIDs", List.of("a", 1))))
                .hasMessageContainingAll("'UUIDs'", "a list", "Variant")
                .hasMessageNotContaining("List12");
    }
}
