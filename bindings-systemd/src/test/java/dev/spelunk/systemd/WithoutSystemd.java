package dev.spelunk.systemd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixAddress;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.login.LoginMonitor;
import dev.spelunk.systemd.login.LoginUser;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.systemd.login.RegisteredMachine;
import dev.spelunk.systemd.service.Activation;
import dev.spelunk.systemd.service.JournalWriter;
import dev.spelunk.systemd.service.Notify;
import dev.spelunk.systemd.service.Watchdog;
import dev.spelunk.systemd.unit.Units;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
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
        Command.of("mount", "-t", "tmpfs", "none", "/etc").succeed();
        try {
            assertThatThrownBy(Id128::machine).hasMessageContaining("ENOENT");
        } finally {
            Command.of("umount", "/etc").succeed();
        }
    }

    @Test
    void refusesNotificationsThatWouldBeMisread() {
        List<ThrowingCallable> wrong = List.of(
                () -> Notify.status("a\nREADY=1"),
                () -> Notify.status("a\rREADY=1"),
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

    static void watchThroughAnError() throws InterruptedException {
        CountDownLatch checks = new CountDownLatch(2);
        try (var _ = Watchdog.start(() -> {
            checks.countDown();
            throw new LinkageError("from the check");
        })) {
            assertThat(checks.await(1, TimeUnit.MINUTES)).isTrue();
        }
    }

    @Test
    void theWatchdogOutlivesAnError() {
        Command watched = Command.inside(WithoutSystemd.class, "watchThroughAnError");
        assertThat(watched.env("WATCHDOG_USEC", 20_000).succeed().err()).contains("from the check");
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
                            new RegisteredMachine("web", Optional.of("vm"), List.of(3, 9)));
            assertThat(Logins.machines().where("interfaces == 9").count()).isOne();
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
        Rig.loadClassesBeside(Journal.class, Stat.class);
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

    @Test
    void aSocketThatJournaldLeftBehindIsNoJournald() throws IOException {
        Path sockets = Files.createDirectories(Path.of("/run/systemd/journal"));
        UnixSocket.serve(SocketType.DATAGRAM, UnixAddress.of(sockets.resolve("socket")))
                .close();
        UnixSocket.serve(SocketType.STREAM, UnixAddress.of(sockets.resolve("stdout")))
                .close();
        assertThat(sockets.resolve("socket")).exists();
        assertThat(JournalWriter.isAvailable()).isFalse();
        assertThatCode(() -> JournalWriter.send(Priority.INFO, "dropped")).doesNotThrowAnyException();
    }

    @Test
    void aUserHasTheSessionsThatAreClosingToo() throws IOException {
        Files.writeString(
                Files.createDirectories(Path.of("/run/systemd/users")).resolve("4000000000"),
                "STATE=online\nSESSIONS=c1 c2\nONLINE_SESSIONS=c2\nSEATS=seat0\n");
        assertThat(Logins.users().toList())
                .containsExactly(new LoginUser(4_000_000_000L, "online", List.of("c1", "c2"), List.of("seat0")));
    }

    @Test
    void whatGoesAwayDuringAListingIsLeftOut() throws IOException {
        List<Path> doomed = new ArrayList<>();
        for (String kind : List.of("machines", "sessions", "seats", "users")) {
            Path records = Files.createDirectories(Path.of("/run/systemd", kind));
            String record = "CLASS=vm\nUID=7\nSTATE=online\nCAN_GRAPHICAL=0\n";
            Files.writeString(records.resolve("1"), record);
            doomed.add(Files.writeString(records.resolve("2"), record));
        }
        List<Iterator<?>> listings = Stream.of(Logins.machines(), Logins.sessions(), Logins.seats(), Logins.users())
                .<Iterator<?>>map(Seq::iterator)
                .toList();
        listings.forEach(rows -> assertThat(rows.next()).isNotNull());
        Command.of("rm", doomed).succeed();
        assertThat(listings).extracting(Iterator::hasNext).containsExactly(false, false, false, false);
    }

    @Test
    void whatLibsystemdAllocatesIsFreed() throws IOException {
        String name = "x".repeat(100_000);
        Path users = Files.createDirectories(Path.of("/run/systemd/users"));
        Files.writeString(users.resolve("1"), "STATE=" + name);
        Files.writeString(users.resolve("2"), "STATE=online\nSESSIONS=" + name);
        Files.writeString(users.resolve("3"), "STATE=online\nSESSIONS=" + "a ".repeat(10_000));
        Files.writeString(
                Files.createDirectories(Path.of("/run/systemd/machines")).resolve("m"), "NETIF=" + "1 ".repeat(20_000));
        assertFrees(100, () -> assertThat(Logins.user(1).state()).isEqualTo(name));
        assertFrees(100, () -> assertThat(Logins.user(2).sessions()).containsExactly(name));
        assertFrees(100, () -> assertThat(Logins.user(3).sessions()).containsExactly("a"));
        assertFrees(100, () -> assertThat(Logins.machines().count()).isOne());
        try (Journal journal = Journal.openFiles(Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 90)));
                PrivateBus daemon = new PrivateBus(folder);
                Bus bus = Bus.open(daemon.address)) {
            // Each entry's cursor is allocated.
            assertFrees(700, () -> assertThat(journal.entries().count()).isEqualTo(90));
            // A call to itself is a message that is sent, and one that is received.
            bus.call("org.freedesktop.DBus", "/", "org.freedesktop.DBus", "RequestName", "su", "test.Self", 0);
            assertFrees(
                    100,
                    () -> assertThatThrownBy(() -> bus.call("test.Self", "/", "a.b", "C", "s", name))
                            .hasMessageContaining("UnknownObject"));
        }
    }

    /** A leak would be 8 MB in so many rounds. The JVM now and then takes or frees as much, so two quiet tries decide. */
    private static void assertFrees(int rounds, Runnable work) {
        List<Long> growth = new ArrayList<>();
        for (int quiet = 0; quiet < 2; quiet += growth.getLast() < 3 << 20 ? 1 : 0) {
            assertThat(growth).as("the growth of native memory in each try").hasSizeLessThan(7);
            long before = Malloc.bytesInUse();
            IntStream.range(0, rounds).forEach(_ -> work.run());
            growth.add(Malloc.bytesInUse() - before);
        }
    }

    /** Ends once two checks have begun less than an interval apart, although each takes most of one. */
    static final class Slow {
        public static void main(String[] args) throws InterruptedException {
            long interval = Watchdog.interval().orElseThrow().toNanos();
            AtomicLong began = new AtomicLong(System.nanoTime() - interval);
            CountDownLatch inTime = new CountDownLatch(1);
            Watchdog.start(() -> {
                long now = System.nanoTime();
                if (now - began.getAndSet(now) < interval) {
                    inTime.countDown();
                }
                while (System.nanoTime() - now < interval * 6 / 10) {
                    LockSupport.parkNanos(interval / 100);
                }
                return false;
            });
            System.out.println(inTime.await(1, TimeUnit.MINUTES));
        }
    }

    @Test
    void theTimeThatACheckTakesCountsTowardsTheWatchdogsPause() {
        assertThat(Command.java(Slow.class).env("WATCHDOG_USEC", 200_000).text())
                .isEqualTo("true");
    }

    /** Prints what it was passed, what is left of its environment, and what a notification does. */
    static final class Activated {
        public static void main(String[] args) {
            Activation.all()
                    .forEach(each ->
                            System.out.println(each.name() + " " + each.fd().number() + " " + each.isFifo()));
            System.out.println(
                    LibC.getenv(Arena.ofAuto().allocateFrom("LISTEN_FDS")).getString(0));
            System.out.println(catchThrowable(Notify::ready).getMessage());
        }
    }

    @Test
    void takesThePassedDescriptorsAndLeavesTheEnvironmentAlone() {
        String passing = "mkfifo \"$0\"; LISTEN_PID=$$ exec \"$@\" 3</dev/null 4<>\"$0\"";
        assertThat(Command.java(Activated.class)
                        .under("sh", "-c", passing, folder.resolve("fifo"))
                        .env("LISTEN_FDS", 2)
                        .env("LISTEN_FDNAMES", "first:second")
                        .env("NOTIFY_SOCKET", folder.resolve("absent"))
                        .succeed()
                        .out())
                .startsWith("first 3 false\nsecond 4 true\n2\nsd_notify $NOTIFY_SOCKET")
                .contains("ENOENT");
    }
}
