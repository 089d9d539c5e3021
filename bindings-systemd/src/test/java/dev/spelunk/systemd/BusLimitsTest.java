package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusEvent;
import dev.spelunk.systemd.bus.BusExport;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.bus.Variant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No one message costs a service its connection, or its thread. */
class BusLimitsTest {
    private static final String NAME = "test.Store";

    @BusInterface(NAME)
    public interface Store {
        List<Fd> files(int count);

        byte[] bytes(int count);

        @BusEvent
        @SuppressWarnings("ArrayRecordComponent")
        record Stocked(byte[] data) {}
    }

    private static final class Shelves implements Store {
        @Override
        public List<Fd> files(int count) {
            return Stream.generate(() -> Fd.memfd("file")).limit(count).toList();
        }

        @Override
        public byte[] bytes(int count) {
            return new byte[count];
        }
    }

    /** Serves until its input ends. */
    static final class Service {
        public static void main(String[] args) throws IOException {
            try (Bus bus = Bus.open(args[0])) {
                serve(bus);
                IO.println("ready");
                var _ = System.in.read();
            }
        }
    }

    @TempDir
    Path folder;

    private PrivateBus daemon;
    private Bus client;
    private Store store;

    @BeforeEach
    void connect() throws IOException {
        daemon = new PrivateBus(folder);
        client = Bus.open(daemon.address);
        store = client.proxy(NAME, "/", Store.class);
    }

    @AfterEach
    void disconnect() {
        if (daemon != null) {
            daemon.close();
            client.close();
        }
    }

    private static BusExport serve(Bus bus) {
        BusExport export = bus.export("/", Store.class, new Shelves());
        bus.requestName(NAME);
        return export;
    }

    private void withService(Command command, Runnable test) throws IOException {
        Process service =
                command.builder().redirectError(ProcessBuilder.Redirect.DISCARD).start();
        try {
            assertThat(service.inputReader(UTF_8).readLine()).isEqualTo("ready");
            test.run();
            assertThat(store.bytes(3)).hasSize(3);
        } finally {
            service.destroyForcibly().onExit().join();
        }
    }

    @Test
    void aReplyThatTheBusWouldNotTakeBecomesAnError() {
        try (Bus service = Bus.open(daemon.address)) {
            serve(service);
            assertThatThrownBy(() -> store.files(17)).hasMessageContaining("16 descriptors");
            assertThatThrownBy(() -> store.bytes(32 << 20)).hasMessageContaining("32 MiB");
            assertThat(store.files(16)).hasSize(16).allSatisfy(Fd::close);
            assertThat(store.bytes((32 << 20) - 2100)).hasSize((32 << 20) - 2100);
        }
    }

    @Test
    void raisedLimitsLetAMessageThroughToTheBus() {
        try (Fd file = Fd.memfd("file")) {
            client.setMessageLimits(128 << 20, 17);
            assertThatThrownBy(() -> ping("ay", new byte[(64 << 20) + 1]))
                    .hasMessageContaining("array takes at most 64 MiB");
            assertThatThrownBy(() -> ping("ah", Collections.nCopies(18, file))).hasMessageContaining("17 descriptors");
            assertThatThrownBy(() -> ping("ah", Collections.nCopies(17, file)))
                    .hasMessageContaining("closed the connection");
        }
        assertThatThrownBy(() -> client.setMessageLimits(129 << 20, 16)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> client.setMessageLimits(32 << 20, 254)).isInstanceOf(IllegalArgumentException.class);
    }

    private void ping(String signature, Object value) {
        client.call("test.Nobody", "/", NAME, "Ping", signature, value);
    }

    /** The sizes are those of one element with its padding, by the D-Bus specification. */
    @Test
    void paddingCounts() {
        record Element(String type, Object value, int bytes) {}
        int limit = 1 << 17;
        client.setMessageLimits(limit, 0);
        for (Element element : List.of(
                new Element("(yxyxyx)", List.of(1, 2, 3, 4, 5, 6), 48),
                new Element("(ys)", List.of(1, "abcd"), 16),
                new Element("s", "abcd", 12),
                new Element("g", "ii", 4),
                new Element("v", new Variant("x", 1), 16),
                new Element("ax", List.of(1, 2), 24),
                new Element("a{yx}", Map.of(1, 2), 24))) {
            int fitting = (limit - 2100) / element.bytes;
            assertThatThrownBy(() -> ping("a" + element.type, Collections.nCopies(fitting, element.value)))
                    .as(element.type)
                    .hasMessageContaining("ServiceUnknown");
            assertThatThrownBy(() -> ping("a" + element.type, Collections.nCopies(fitting + 30, element.value)))
                    .as(element.type)
                    .hasMessageContaining("at most " + limit + " bytes");
        }
    }

    @Test
    void aCallThatDoesNotFitIntoTheHeapIsRefused() throws IOException {
        withService(
                Command.java(Service.class, "-Xmx16m").with(daemon.address),
                () -> assertThatThrownBy(() -> client.call(NAME, "/", NAME, "Bytes", "ay", (Object) new byte[20 << 20]))
                        .hasMessageContaining("NoMemory"));
    }

    @Test
    void withoutAMachineIdTheCallForItGetsAnError() throws IOException {
        Path empty = Files.createFile(folder.resolve("machine-id"));
        withService(
                Command.java(Service.class)
                        .with(daemon.address)
                        .isolated(
                                "[ ! -e /etc/machine-id ] || mount --bind " + empty + " /etc/machine-id; exec \"$@\""),
                () -> assertThatThrownBy(() -> client.call(NAME, "/", "org.freedesktop.DBus.Peer", "GetMachineId", ""))
                        .hasMessageMatching(".*(ENOMEDIUM|ENOENT).*"));
    }

    @Test
    void emitWaitsWhileTooMuchIsQueued() {
        BusExport export = serve(client);
        Store.Stocked signal = new Store.Stocked(new byte[8 << 20]);
        AtomicInteger sent = new AtomicInteger();
        daemon.freeze();
        client.setTimeout(Duration.ZERO);
        assertThatThrownBy(() -> {
                    for (; sent.get() < 20; sent.incrementAndGet()) {
                        export.emit(signal);
                    }
                })
                .isInstanceOf(ErrnoException.class)
                .hasMessageContaining("ENOBUFS");
        assertThat(sent.get()).isBetween(8, 10);
        client.setTimeout(Duration.ofMinutes(1));
        Blocked<Boolean> waiting = Blocked.on(() -> {
            export.emit(signal);
            return true;
        });
        daemon.resume();
        assertThat(waiting.result()).isTrue();
    }
}
