package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.net.NetSocket;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.process.Self;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.bus.BusProperty;
import dev.spelunk.systemd.bus.BusType;
import dev.spelunk.systemd.bus.PropertyChanges;
import dev.spelunk.systemd.bus.Subscription;
import dev.spelunk.systemd.unit.JobResult;
import dev.spelunk.systemd.unit.Units;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The example service under a real systemd, and logind through a proxy. */
@Inner
class GreeterInGuest {
    private static final Duration PATIENCE = Duration.ofMinutes(4);
    private static final List<String> GREETER =
            List.of("org.example.Greeter", "/org/example/Greeter", "org.example.Greeter");

    private static Path classes() {
        return Rig.root().resolve("bindings-systemd/target/greeter");
    }

    /** Before the boot, since the guest would take long over it. */
    static void compile() {
        String source =
                Rig.root().resolve("examples/src/main/java/Greeter.java").toString();
        String[] arguments = {
            "-proc:none",
            "-cp",
            System.getProperty("java.class.path"),
            "-d",
            classes().toString(),
            source
        };
        assertThat(ToolProvider.findFirst("javac").orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }

    private static void install() {
        Path files = Rig.root().resolve("examples/greeter");
        String command = Command.java(GreeterInGuest.class).words().stream()
                .map(word -> word.equals(GreeterInGuest.class.getName()) ? "Greeter" : word)
                .map(word -> word.equals(System.getProperty("java.class.path"))
                        ? classes() + ":" + files + ":" + word
                        : word)
                .collect(Collectors.joining("\" \"", "\"", "\""));
        // The capability lets its user read the build, which may be in root's home.
        Command.shell("""
                        echo greeter:x:200:65534::/:/bin/false >>/etc/passwd
                        echo Hello >/etc/greeting
                        mkdir -p /etc/dbus-1/system.d /etc/systemd/system/greeter.service.d
                        cp "$1"/*.conf /etc/dbus-1/system.d
                        cp "$1"/greeter.* /etc/systemd/system
                        printf '%s\\n' '[Service]' AmbientCapabilities=CAP_DAC_READ_SEARCH ExecStart= "ExecStart=$2 /etc/greeting" \\
                            >/etc/systemd/system/greeter.service.d/here.conf
                        busctl call org.freedesktop.DBus / org.freedesktop.DBus ReloadConfig
                        systemctl start greeter.socket
                        """, files, command).succeed();
    }

    private static String visit() {
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 7070);
        try (NetSocket socket = NetSocket.connect(SocketType.STREAM, address, PATIENCE)) {
            byte[] answer = new byte[99];
            assertThat(socket.fd().awaitReadable(PATIENCE)).isTrue();
            return new String(answer, 0, socket.fd().read(answer), UTF_8);
        }
    }

    private static Command busctl(String verb, Object... arguments) {
        return Command.of("busctl", "--timeout=240", verb, GREETER).with(arguments);
    }

    private static Command asNobody(Command command) {
        return command.under("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");
    }

    private static String show(String property) {
        return Command.of("systemctl", "show", "--value", "-p", property, "greeter")
                .text();
    }

    @Test
    void theExampleLivesAWholeLife() throws IOException {
        install();
        assertThat(visit()).isEqualTo("Hello, visitor 1\n");

        assertThat(asNobody(busctl("call", "Greet", "s", "you")).text()).isEqualTo("s \"Hello, you\"");
        assertThat(asNobody(busctl("get-property", "Visitors")).text()).isEqualTo("t 1");
        assertThat(asNobody(busctl("set-property", "Greeting", "s", "Boo"))
                        .run()
                        .err())
                .containsPattern("only for root|Access denied");
        assertThat(busctl("get-property", "Greeting").text()).isEqualTo("s \"Hello\"");
        busctl("set-property", "Greeting", "s", "Hi").succeed();
        assertThat(visit()).isEqualTo("Hi, visitor 2\n");

        Files.writeString(Path.of("/etc/greeting"), "Welcome");
        Command.of("systemctl", "reload", "greeter").succeed();
        Rig.eventually(
                "it has reloaded",
                () -> show("StatusText").equals("saying Welcome")
                        && show("ActiveState").equals("active"));
        Command.of("systemctl", "restart", "greeter").succeed();
        assertThat(visit()).isEqualTo("Welcome, visitor 3\n");

        try (Units units = Units.system()) {
            // The socket unit keeps the service loaded, and so its status.
            assertThat(units.stop("greeter", PATIENCE)).isEqualTo(JobResult.DONE);
            assertThat(units.properties("greeter"))
                    .containsAllEntriesOf(
                            Map.of("Result", "success", "ExecMainCode", LibC.CLD_EXITED(), "ExecMainStatus", 0));
        }
        Command.of("journalctl", "--sync").succeed();
        assertThat(Command.of(
                                "journalctl",
                                "-o",
                                "cat",
                                "_SYSTEMD_UNIT=greeter.service",
                                "CALLER_UID=65534",
                                "CODE_FUNC=greet")
                        .text())
                .isEqualTo("greeting you");
        assertThat(Command.of("journalctl", "-o", "cat", "-t", "greeter", "VISITORS=3")
                        .text())
                .isEqualTo("closing");
    }

    @BusInterface("org.freedesktop.login1.Manager")
    interface Logind {
        record SeatAt(String name, @BusType("o") String path) {}

        record Inhibitor(
                String what,
                String who,
                String why,
                String mode,
                @BusType("u") long uid,
                @BusType("u") int pid) {}

        List<SeatAt> listSeats();

        List<Inhibitor> listInhibitors();

        Fd inhibit(String what, String who, String why, String mode);

        @BusType("o")
        String getSeat(String name);

        @BusProperty
        String blockInhibited();

        @BusProperty
        String wallMessage();

        @BusProperty
        void setWallMessage(String text);
    }

    @Test
    void logindAnswersAProxy() {
        String service = "org.freedesktop.login1";
        String path = "/org/freedesktop/login1";
        try (Bus bus = Bus.system();
                Subscription<PropertyChanges> changes = bus.changes(service, path, Logind.class)) {
            bus.setTimeout(PATIENCE);
            Logind logind = bus.proxy(service, path, Logind.class);
            assertThat(logind.listSeats()).containsExactly(new Logind.SeatAt("seat0", logind.getSeat("seat0")));
            assertThatThrownBy(() -> logind.getSeat("seat9")).hasMessageContaining("NoSuchSeat");
            logind.setWallMessage("soon");
            assertThat(logind.wallMessage()).isEqualTo("soon");

            try (Fd _ = logind.inhibit("sleep", "test", "copying", "block")) {
                assertThat(logind.listInhibitors())
                        .containsExactly(new Logind.Inhibitor("sleep", "test", "copying", "block", 0, Self.pid()));
                assertThat(Command.of("systemd-inhibit", "--list").text()).contains("copying");
            }
            assertThat(changes.seq(PATIENCE)
                            .take(2)
                            .map(change -> change.values().get("BlockInhibited"))
                            .toList())
                    .containsExactly("sleep", "");
        }
    }
}
