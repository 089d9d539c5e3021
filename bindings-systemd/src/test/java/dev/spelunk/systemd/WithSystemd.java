package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.net.NetSocket;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.bus.Subscription;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.login.LoginMonitor;
import dev.spelunk.systemd.login.LoginSession;
import dev.spelunk.systemd.login.LoginUser;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.systemd.login.RegisteredMachine;
import dev.spelunk.systemd.login.Seat;
import dev.spelunk.systemd.service.Activation;
import dev.spelunk.systemd.service.JournalWriter;
import dev.spelunk.systemd.service.Notify;
import dev.spelunk.systemd.service.Watchdog;
import dev.spelunk.systemd.unit.JobResult;
import dev.spelunk.systemd.unit.Unit;
import dev.spelunk.systemd.unit.UnitChange;
import dev.spelunk.systemd.unit.UnitFile;
import dev.spelunk.systemd.unit.Units;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Units, logins and a Java service, against the guest's systemd and judged by its tools. */
@Inner
class WithSystemd {
    private static final Duration PATIENCE = Duration.ofMinutes(4);

    private final Units units = Units.system();

    @BeforeEach
    void bePatient() {
        units.bus().setTimeout(PATIENCE);
    }

    @AfterEach
    void close() {
        units.close();
    }

    private static String show(String unit, String property) {
        return Command.of("systemctl", "show", "--value", "-p", property, unit).text();
    }

    private static void install(String name, String text) throws IOException {
        Files.writeString(Path.of("/etc/systemd/system", name), text);
    }

    @Test
    void listsWhatSystemctlLists() {
        Query<Unit> sockets = units.list().where("type == 'socket' and active == 'active'");
        assertThat(sockets.map(Unit::name).toList())
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(Command.shell(
                                "systemctl list-units --plain --no-legend -t socket --state active | cut -d' ' -f1")
                        .succeed()
                        .lines());
        assertThat(sockets.explain()).contains("the units that are active");
        assertThat(units.list().where("name == 'rig.service'").first().orElseThrow())
                .isEqualTo(
                        new Unit("rig.service", "loaded", "activating", "start", "rig.service", Optional.of("start")));
        assertThat(units.properties("rig"))
                .containsEntry("MainPID", ProcessHandle.current().pid())
                .containsEntry("Type", "oneshot");
        assertThat(units.property("absent", "LoadState")).isEqualTo("not-found");
        assertThat(Logins.unitOf(0)).contains("rig.service");
        assertThatThrownBy(() -> Logins.unitOf(Integer.MAX_VALUE)).hasMessageContaining("ESRCH");
        assertThat(Id128.invocation().orElseThrow()).hasToString(show("rig", "InvocationID"));
        assertThat(Notify.isSystemdRunning()).isTrue();
    }

    @Test
    void controlsAUnitAndFollowsItsChanges() throws IOException {
        install(
                "my-nap.service",
                "[Service]\nExecStart=sleep 1000\nExecReload=true\n[Install]\nWantedBy=multi-user.target\n");
        units.changes().close();
        try (Subscription<UnitChange> changes = units.changes()) {
            Seq<UnitChange> nap = Query.of(changes.seq(PATIENCE)).where("name == 'my-nap.service'");
            assertThat(units.start("my-nap", PATIENCE)).isEqualTo(JobResult.DONE);
            assertThat(nap.filter(change -> change.active().equals("active")).first())
                    .contains(new UnitChange("my-nap.service", "active", "running"));
            String pid = show("my-nap", "MainPID");
            assertThat(units.property("my-nap", "MainPID")).hasToString(pid);
            assertThat(units.reload("my-nap", PATIENCE)).isEqualTo(JobResult.DONE);
            assertThat(units.restart("my-nap", PATIENCE)).isEqualTo(JobResult.DONE);
            assertThat(show("my-nap", "MainPID")).isNotIn(pid, "0");
            assertThat(units.stop("my-nap", PATIENCE)).isEqualTo(JobResult.DONE);
            assertThat(show("my-nap", "ActiveState")).isEqualTo("inactive");
            assertThat(nap.filter(change -> change.sub().equals("dead")).first())
                    .isPresent();
        }
        Path link = Path.of("/etc/systemd/system/multi-user.target.wants/my-nap.service");
        assertThat(units.enable("my-nap")).containsExactly(link);
        assertThat(show("my-nap", "UnitFileState")).isEqualTo("enabled");

        assertThat(units.disable("my-nap")).containsExactly(link);
        assertThat(link).doesNotExist();
        assertThatThrownBy(() -> units.start("absent", PATIENCE)).hasMessageContaining("Unit absent.service not found");
    }

    @Test
    void runsTransientUnitsAndTellsHowTheirJobsEnded() {
        Map<String, Object> once = Map.of("Type", "oneshot");
        assertThat(units.run("touch", List.of("touch", "/tmp/${HOME} %n"), once, PATIENCE))
                .isEqualTo(JobResult.DONE);
        assertThat(Path.of("/tmp/${HOME} %n")).exists();
        assertThat(units.run("fail", List.of("/bin/false"), once, PATIENCE)).isEqualTo(JobResult.FAILED);
        Map<String, Object> needy = Map.of(
                "Requires",
                new Variant("as", List.of("fail.service")),
                "After",
                new Variant("as", List.of("fail.service")));
        assertThat(units.run("needy", List.of("true"), needy, PATIENCE)).isEqualTo(JobResult.DEPENDENCY);
        units.resetFailed("fail");
        assertThat(show("fail", "ActiveState")).isEqualTo("inactive");

        assertThat(units.run("slow", List.of("sleep", "1000"), once, Duration.ZERO))
                .isEqualTo(JobResult.PENDING);
        Units other = Units.system();
        Blocked<JobResult> waiting = Blocked.on(() -> other.start("slow", PATIENCE));
        other.close();
        other.close();
        assertThatThrownBy(waiting::result).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> other.list().count()).isInstanceOf(IllegalStateException.class);
        assertThat(units.stop("slow", PATIENCE)).isEqualTo(JobResult.DONE);
    }

    @Test
    void seesASessionComeAsLoginctlDoes() {
        try (LoginMonitor monitor = LoginMonitor.open(LoginMonitor.Topic.SESSIONS)) {
            assertThat(Logins.sessions().count()).isZero();
            Command.shell("systemd-run -u login -p PAMName=rig -p User=nobody -p TTYPath=/dev/tty1 -p StandardInput=tty"
                            + " -E XDG_SEAT=seat0 -E XDG_VTNR=1 sleep 1000")
                    .succeed();
            assertThat(monitor.feed().next(PATIENCE)).isPresent();
        }
        Rig.eventually(
                "the session is active",
                () -> Logins.sessions().where("state == 'active'").count() == 1);
        LoginSession session = Logins.sessions().first().orElseThrow();
        assertThat(Command.of("loginctl", "show-session", session.name())
                        .succeed()
                        .lines())
                .contains(
                        "User=" + session.uid(),
                        "Type=" + session.type(),
                        "Class=" + session.sessionClass(),
                        "Seat=" + session.seat().orElseThrow(),
                        "TTY=" + session.tty().orElseThrow(),
                        "Service=" + session.service().orElseThrow(),
                        "Remote=no");
        assertThat(Logins.sessionOf(Integer.parseInt(show("login", "MainPID")))).contains(session);
        assertThat(Logins.seats()
                        .where("name == 'seat0'")
                        .map(Seat::activeSession)
                        .toList())
                .containsExactly(Optional.of(session.name()));
        assertThat(Logins.users().where("uid == 65534").map(LoginUser::sessions).toList())
                .containsExactly(List.of(session.name()));
    }

    @Test
    void listsARegisteredMachineButNotTheHost() {
        Rig.requireTools("/lib/systemd/systemd-machined");
        assertThat(units.run("inmate", List.of("sleep", "1000"), Map.of(), PATIENCE))
                .isEqualTo(JobResult.DONE);
        String machined = "org.freedesktop.machine1";
        units.bus()
                .call(
                        machined,
                        "/org/freedesktop/machine1",
                        machined + ".Manager",
                        "RegisterMachine",
                        "sayssus",
                        "m1",
                        new byte[0],
                        "rig",
                        "container",
                        units.property("inmate", "MainPID"),
                        "");
        assertThat(Command.of("machinectl", "--no-legend").text()).startsWith("m1 ");
        assertThat(Logins.machines().toList())
                .containsExactly(new RegisteredMachine("m1", Optional.of("container"), List.of()));
    }

    /** A socket-activated service that does what each connection asks, and then answers. */
    static final class Service {
        public static void main(String[] args) {
            Activation passed = Activation.all().getFirst();
            Watchdog watchdog = Watchdog.start(() -> true);
            Notify.status(List.of(
                            passed.name(),
                            passed.isListening(),
                            passed.isNetSocket(),
                            passed.isUnixSocket(),
                            passed.isFifo(),
                            Watchdog.interval().orElseThrow(),
                            JournalWriter.ownsStandardOutput())
                    .toString());
            Notify.ready();
            NetSocket.adopt(Activation.named("web").orElseThrow())
                    .connections()
                    .seq()
                    .forEach(connection -> {
                        try (connection) {
                            switch (new String(connection.fd().readAllBytes(), UTF_8)) {
                                case "reloading" -> Notify.reloading();
                                case "ready" -> Notify.ready();
                                default -> Notify.stopping();
                            }
                            JournalWriter.send(Priority.INFO, "answered");
                            connection.send("done".getBytes(UTF_8));
                        }
                    });
            watchdog.close();
        }
    }

    @Test
    void aJavaServiceIsActivatedNotifiesAndFeedsTheWatchdog() throws IOException {
        install("java.socket", "[Socket]\nListenStream=127.0.0.1:8080\nFileDescriptorName=web\n");
        String command = Command.java(Service.class).words().stream().collect(Collectors.joining("\" \"", "\"", "\""));
        install("java.service", "[Service]\nType=notify\nWatchdogSec=20\nExecStart=" + command + "\n");
        assertThat(units.start("java.socket", PATIENCE)).isEqualTo(JobResult.DONE);
        askAndExpect("ready", "active");
        assertThat(show("java", "StatusText")).isEqualTo("[web, true, true, false, false, PT20S, true]");
        Object first = units.property("java", "WatchdogTimestampMonotonic");
        Rig.eventually("a ping arrives", () -> !first.equals(units.property("java", "WatchdogTimestampMonotonic")));
        askAndExpect("reloading", "reloading");
        askAndExpect("ready", "active");
        askAndExpect("stopping", "deactivating");
        try (Journal journal = Journal.open()) {
            assertThat(journal.entries()
                            .ofUnits("java")
                            .where("MESSAGE == 'answered'")
                            .follow(PATIENCE)
                            .take(4)
                            .count())
                    .isEqualTo(4);
        }
        Command.of("systemctl", "kill", "java").succeed();
    }

    private void askAndExpect(String request, String state) {
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 8080);
        try (NetSocket socket = NetSocket.connect(SocketType.STREAM, address, PATIENCE)) {
            socket.send(request.getBytes(UTF_8));
            socket.shutdownOutput();
            assertThat(socket.fd().readAllBytes()).asString(UTF_8).isEqualTo("done");
        }
        Rig.eventually(
                "the service is " + state, () -> show("java", "ActiveState").equals(state));
    }

    @Test
    void controlsAUsersManagerAndHearsItsChanges() throws IOException {
        Path own = Files.createDirectories(Path.of("/run/own"));
        Map<String, String> files = Map.of(
                "default.target", "Wants=dbus.socket dbus.service",
                "dbus.socket", "[Socket]\nListenStream=%t/bus",
                "dbus.service", "[Service]\nExecStart=dbus-daemon --session --address=systemd: --nofork",
                "mine.service", "[Service]\nExecStart=sleep 1000");
        for (Map.Entry<String, String> file : files.entrySet()) {
            Files.writeString(own.resolve(file.getKey()), "[Unit]\nDefaultDependencies=no\n" + file.getValue() + "\n");
        }
        Command.shell("""
                systemd-run -u own -p Type=notify -p Delegate=yes -E XDG_RUNTIME_DIR=$1 -E SYSTEMD_UNIT_PATH=$1 \
                -E SYSTEMD_GENERATOR_PATH=/none -E SYSTEMD_ENVIRONMENT_GENERATOR_PATH=/none /lib/systemd/systemd --user
                timeout 240 sh -c "until busctl --address=unix:path=$1/bus status org.freedesktop.systemd1; do sleep 0.2; done"
                """, own).succeed();
        try (Arena arena = Arena.ofConfined()) {
            LibC.setenv(arena.allocateFrom("XDG_RUNTIME_DIR"), arena.allocateFrom(own.toString()), 1);
        }
        // This manager has no other subscriber, so it falls silent if the forgotten Units is reclaimed.
        try (Units user = Units.user();
                Subscription<UnitChange> changes = Units.user().changes()) {
            System.gc();
            user.bus().setTimeout(PATIENCE);
            // Asked here, since the system's manager takes minutes over its hundreds of files in a busy guest.
            assertThat(user.files().where("name like '*.service'").toList())
                    .containsExactly(
                            new UnitFile(own + "/dbus.service", "static"),
                            new UnitFile(own + "/mine.service", "static"));
            assertThat(user.start("mine", PATIENCE)).isEqualTo(JobResult.DONE);
            assertThat(user.property("mine", "MainPID"))
                    .hasToString(Command.of("systemctl", "--user", "show", "--value", "-p", "MainPID", "mine")
                            .env("XDG_RUNTIME_DIR", own)
                            .text());
            assertThat(changes.seq(PATIENCE)
                            .filter(new UnitChange("mine.service", "active", "running")::equals)
                            .first())
                    .isPresent();
        }
        assertThat(units.property("mine", "LoadState")).isEqualTo("not-found");
    }
}
