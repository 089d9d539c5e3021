package dev.spelunk.acceptance;

import static java.time.Duration.ZERO;

import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.event.Inotify;
import dev.spelunk.libc.event.TimerFd;
import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.libc.net.NetSocket;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.process.Pidfd;
import dev.spelunk.libc.process.Self;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.pixman.GlyphCache;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalCursor;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.login.LoginMonitor;
import dev.spelunk.systemd.unit.Units;
import dev.spelunk.udev.Udev;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Every owner that needs no uinput, in a sandbox with all that they need. The others meet the same suite in the guest. */
final class Owners {
    private static final String SANDBOX = """
            mount -t tmpfs none /run; mount -t sysfs sysfs /sys; ip link set lo up
            mkdir -p /run/systemd/{sessions,seats,users,machines} /run/dbus /run/work/tree/a/b
            echo '<busconfig><listen>unix:path=/run/dbus/system_bus_socket</listen>
              <auth>EXTERNAL</auth><policy context="default"><allow send_destination="*"/><allow receive_sender="*"/>
              </policy></busconfig>' > /run/dbus/config
            dbus-daemon --config-file=/run/dbus/config --nofork 2> /dev/null &
            trap "kill $!" EXIT
            until [ -S /run/dbus/system_bus_socket ]; do sleep 0.05; done
            gcc -shared -fPIC -o /run/work/stub.so "$STUB"
            export LD_PRELOAD=/run/work/stub.so
            """;
    private static final Path WORK = Path.of("/run/work");
    private static final String DAEMON = "org.freedesktop.DBus";

    private Owners() {}

    /** In namespaces of its own, with a private bus, and a stub that lets a file stand for a mouse. */
    static Command sandboxed(Command command) {
        Rig.requireTools("dbus-daemon", "gcc", "ip");
        return command.isolated(SANDBOX).env("STUB", Rig.root().resolve("benchmarks/src/main/peers/mouse-stub.c"));
    }

    static List<Owner<?>> all() throws IOException {
        Path journal = Journals.write(
                WORK.resolve("some.journal"),
                Seq.times(
                        50, i -> Journals.entry(Journals.EPOCH + i, i + 1L, 1, "MESSAGE=m" + i, "PRIORITY=" + i % 8)));
        Path mouse = Files.write(WORK.resolve("mouse"), new byte[24 * 100]);
        Path recording =
                Files.writeString(WORK.resolve("recording"), "N: Mouse\n" + "E: 0.000001 0000 0000 0000\n".repeat(9));
        Udev udev = Udev.open();
        Journal entries = Journal.openFiles(journal);
        Bus bus = Bus.system();
        Pty pty = Pty.open(new Terminal.Size(80, 24));
        InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        return List.of(
                new Owner<>("Fd", () -> Fd.open(mouse), fd -> fd.readAt(0, new byte[8]), 1),
                new Owner<>("OsPipe", OsPipe::open, pipe -> pipe.reader().awaitReadable(ZERO), 1),
                new Owner<>("Dir.walk", () -> new Held<>(Dir.walk(WORK.resolve("tree"))), held -> held.first(2), 1),
                new Owner<>(
                        "Mapping",
                        () -> Mapping.anonymous(4096),
                        mapping -> mapping.segment().fill((byte) 1),
                        10),
                new Owner<>(
                        "EventFd", EventFd::open, counter -> counter.counts().next(ZERO), 1),
                new Owner<>(
                        "TimerFd",
                        () -> TimerFd.every(Duration.ofHours(1)),
                        timer -> timer.ticks().next(ZERO),
                        1),
                new Owner<>("Epoll", Epoll::open, epoll -> epoll.ready().next(ZERO), 1),
                new Owner<>("Inotify", Inotify::open, inotify -> inotify.watchTree(WORK.resolve("tree")), 1000),
                new Owner<>(
                        "UnixSocket",
                        () -> UnixSocket.open(SocketType.DATAGRAM),
                        socket -> socket.packets().next(ZERO),
                        1),
                new Owner<>(
                        "NetSocket",
                        () -> NetSocket.serve(SocketType.STREAM, loopback),
                        socket -> socket.connections().next(ZERO),
                        2),
                new Owner<>(
                        "Pidfd",
                        () -> Pidfd.open(Self.pid()),
                        process -> process.exit().next(ZERO),
                        1),
                new Owner<>("Child", () -> Spawn.of("true").start(), child -> child.waitFor(ZERO), 200),
                new Owner<>(
                        "Pty", () -> Pty.open(new Terminal.Size(80, 24)), each -> Terminal.size(each.controller()), 20),
                new Owner<>(
                        "Terminal.raw",
                        () -> new Held<>(Seq.<Terminal.RawMode, Integer>using(
                                () -> Terminal.raw(pty.controller()), _ -> 1, Terminal.RawMode::close)),
                        held -> held.first(1),
                        5),
                new Owner<>(
                        "Udev",
                        Udev::open,
                        each -> each.devices().where("subsystem == 'mem'").first(),
                        100),
                new Owner<>("Hwdb", udev::hwdb, hwdb -> hwdb.usb(0x046d, 0xc52b), 20),
                new Owner<>("Monitor", udev::monitor, monitor -> monitor.feed().next(ZERO), 20),
                new Owner<>(
                        "InputDevice",
                        () -> InputDevice.open(mouse),
                        device -> device.events(ZERO).first(),
                        10),
                new Owner<>(
                        "Recording", () -> new Held<>(Recording.read(recording).events()), held -> held.first(2), 10),
                new Owner<>(
                        "Journal",
                        () -> Journal.openFiles(journal),
                        each -> each.entries().where("PRIORITY <= 3").first(),
                        50),
                new Owner<>("JournalCursor", entries::cursor, JournalCursor::tail, 20),
                new Owner<>("Bus", Bus::system, each -> each.call(DAEMON, "/", DAEMON, "GetId", ""), 100),
                new Owner<>(
                        "Subscription",
                        () -> bus.subscribe("type='signal'"),
                        signals -> signals.feed().next(ZERO),
                        100),
                new Owner<>("Units", Units::system, units -> units.bus().call(DAEMON, "/", DAEMON, "GetId", ""), 100),
                new Owner<>(
                        "LoginMonitor",
                        () -> LoginMonitor.open(LoginMonitor.Topic.SESSIONS),
                        monitor -> monitor.feed().next(ZERO),
                        1000),
                new Owner<>(
                        "Image",
                        () -> Image.create(PixelFormat.A8R8G8B8, 16, 16),
                        image -> image.rows().first(),
                        1),
                new Owner<>("GlyphCache", GlyphCache::create, cache -> cache.contains('a'), 20));
    }

    /** Lets a source that has no owner stand in the list. */
    static final class Held<T> implements AutoCloseable {
        private final Seq<T> source;
        private volatile boolean closed;

        Held(Seq<T> source) {
            this.source = source;
        }

        void first(int count) {
            if (closed) {
                throw new IllegalStateException("closed");
            }
            source.take(count).count();
        }

        @Override
        public void close() {
            closed = true;
        }
    }
}
