package dev.spelunk.systemd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixAddress;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.login.LoginMonitor;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.systemd.login.RegisteredMachine;
import dev.spelunk.systemd.service.Activation;
import dev.spelunk.systemd.service.JournalWriter;
import dev.spelunk.systemd.service.Notify;
import dev.spelunk.systemd.service.Watchdog;
import dev.spelunk.systemd.unit.Units;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A machine with an empty {@code /run}, as a container is, in a JVM whose limits the tests may change. */
@Inner
class WithoutSystemd {
    @TempDir
    Path folder;

    @AfterEach
    void emptyRun() {
        Command.of("rm", "-rf", "/run/systemd").succeed();
    }

    @Test
    void thereIsNothingToListOrNotify() {
        assertThat(Stream.of(Logins.sessions(), Logins.seats(), Logins.users(), Logins.machines()))
                .allMatch(rows -> rows.count() == 0);
        assertThat(Logins.user(4242).state()).isEqualTo("offline");
        assertThat(Logins.sessionOf(0)).isEmpty();
        assertThat(Notify.isSystemdRunning()).isFalse();
        assertThat(Notify.ready()).isFalse();
        assertThat(Watchdog.interval()).isEmpty();
        assertThat(Activation.all()).isEmpty();
        assertThat(Id128.invocation()).isEmpty();
        assertThat(JournalWriter.isAvailable()).isFalse();
        assertThat(JournalWriter.ownsStandardError()).isFalse();
        JournalWriter.send(Priority.INFO, "dropped in silence");
    }

    @Test
    void whatIsMissingIsNamed() {
        assertThatThrownBy(Units::system).isInstanceOf(ErrnoException.class).hasMessageContaining("no system bus");
        assertThatThrownBy(Units::user).hasMessageContaining("no user bus");
        assertThatThrownBy(() -> JournalWriter.stream("x", Priority.INFO))
                .hasMessageContaining("journald is not running");
        assertThatThrownBy(() -> LoginMonitor.open(LoginMonitor.Topic.SEATS))
                .hasMessageContaining("systemd is not running");
        assertThatThrownBy(Id128::machine).hasMessageContaining("ENOMEDIUM");
    }

    @Test
    void refusesNotificationsThatWouldBeMisread() {
        List<ThrowingCallable> wrong = List.of(
                () -> Notify.status("a\nREADY=1"),
                () -> Notify.status("a\0"),
                () -> Notify.status("x".repeat(5000)),
                () -> Notify.send("READY"),
                Notify::send);
        wrong.forEach(use -> assertThatThrownBy(use).isInstanceOf(IllegalArgumentException.class));
        assertThatThrownBy(() -> Notify.status(null)).isInstanceOf(NullPointerException.class);
    }

    /** Lets a watchdog fail twice and then succeed. */
    static final class Watched {
        public static void main(String[] args) throws InterruptedException {
            CountDownLatch checks = new CountDownLatch(4);
            Watchdog watchdog = Watchdog.start(() -> {
                Notify.status("check " + checks.getCount());
                checks.countDown();
                return checks.getCount() != 3 && 1 / (checks.getCount() - 2) != 0;
            });
            System.out.println(Watchdog.interval() + " " + Activation.all());
            if (Watchdog.interval().isPresent()) {
                checks.await();
            }
            watchdog.close();
            watchdog.close();
        }
    }

    @Test
    void theWatchdogPingsOnlyWhenHealthyAndOnlyForItsOwnProcess() {
        Path path = folder.resolve("notify");
        try (UnixSocket manager = UnixSocket.serve(SocketType.DATAGRAM, UnixAddress.of(path))) {
            Command watched =
                    Command.java(Watched.class).env("NOTIFY_SOCKET", path).env("WATCHDOG_USEC", 20_000);
            assertThat(watched.env("WATCHDOG_PID", 1)
                            .env("LISTEN_PID", 1)
                            .env("LISTEN_FDS", 2)
                            .text())
                    .isEqualTo("Optional.empty []");
            Command.Result result = watched.succeed();
            assertThat(result.out()).startsWith("Optional[PT0.02S]");
            assertThat(result.err()).contains("ArithmeticException");
            assertThat(manager.packets()
                            .seq(Duration.ZERO)
                            .map(packet -> packet.data().toString())
                            .toList())
                    .startsWith("STATUS=check 4", "STATUS=check 3", "STATUS=check 2", "WATCHDOG=1", "STATUS=check 1");
        }
    }

    @Test
    void machineNamesSkipUnitLinksAndInvalidNames() throws IOException {
        Path machines = Files.createDirectories(Path.of("/run/systemd/machines"));
        try (LoginMonitor monitor = LoginMonitor.open(LoginMonitor.Topic.MACHINES)) {
            Feed<Instant> changes = monitor.feed();
            Files.move(
                    Files.writeString(Path.of("/run/systemd/new"), "CLASS=vm\nNETIF=3 9\n"), machines.resolve("web"));
            Files.createSymbolicLink(machines.resolve("unit:web.scope"), Path.of("web"));
            Files.writeString(machines.resolve("not valid"), "CLASS=vm\n");
            Files.writeString(machines.resolve("bare"), "");
            assertThat(Logins.machines().toList())
                    .containsExactly(
                            new RegisteredMachine("bare", Optional.empty(), List.of()),
                            new RegisteredMachine("web", Optional.of("vm"), List.of(3L, 9L)));
            assertThat(changes.next(Duration.ofMinutes(1))).isPresent();
            Blocked<Long> waiting = Blocked.on(() -> changes.seq().count());
            monitor.close();
            assertThat(waiting.result()).isZero();
            assertThatThrownBy(monitor::feed).isInstanceOf(IllegalStateException.class);
        }
    }

    @Test
    void runningOutOfDescriptorsIsAnErrorAndLeaksNone() throws IOException {
        for (int i = 0; i < 4; i++) {
            Journals.write(folder.resolve(i + ".journal"), Samples.numbered(i, i + 1));
        }
        Files.createDirectories(Path.of("/run/systemd/seats"));
        try (PrivateBus daemon = new PrivateBus(folder)) {
            starve(() -> {
                try (Journal journal = Journal.openDirectory(folder)) {
                    assertThat(journal.entries().count()).isEqualTo(4);
                    assertThat(journal.entries().follow(Duration.ZERO).count()).isEqualTo(4);
                    assertThat(journal.cursor().skip(9)).isEqualTo(4);
                }
            });
            starve(() -> {
                try (Bus bus = Bus.open(daemon.address)) {
                    assertThat(bus.subscribe("member='X'").feed().next(Duration.ofMillis(200)))
                            .isEmpty();
                }
            });
            starve(() -> LoginMonitor.open(LoginMonitor.Topic.SEATS).close());
            starve(() -> assertThat(Logins.seats().count()).isZero());
        }
    }

    /** Runs the work with 0, 1, 2 and so on descriptors to spare, until it succeeds. */
    private static void starve(Runnable work) {
        work.run();
        int before = Rig.openDescriptors();
        Rlimit.Bounds usual = Rlimit.OPEN_FILES.get();
        List<Fd> hogs = new ArrayList<>();
        int failures = 0;
        Rlimit.OPEN_FILES.set(new Rlimit.Bounds(256, usual.hard()));
        try {
            try {
                while (hogs.size() < 256) {
                    hogs.add(Fd.duplicate(0));
                }
            } catch (ErrnoException full) {
                for (boolean done = false; !done; hogs.removeLast().close()) {
                    try {
                        work.run();
                        done = true;
                    } catch (ErrnoException failure) {
                        failures += failure.errno() == LibC.EMFILE() ? 1 : 1000;
                    }
                }
            }
        } finally {
            hogs.forEach(Fd::close);
            Rlimit.OPEN_FILES.set(usual);
        }
        assertThat(failures).isBetween(1, 20);
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
    }
}
