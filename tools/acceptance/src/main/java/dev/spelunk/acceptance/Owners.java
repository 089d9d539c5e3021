package dev.spelunk.acceptance;

import static java.time.Duration.ZERO;

import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.InputWatcher;
import dev.spelunk.evdev.KeyboardLayout;
import dev.spelunk.evdev.Recorder;
import dev.spelunk.evdev.Recording;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.libc.Inbox;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.bind.NativeHandle;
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
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.process.Signals;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.libc.process.Subreaper;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.serial.SerialPort;
import dev.spelunk.libc.serial.SerialSettings;
import dev.spelunk.libc.system.PressureMonitor;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.GlyphCache;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Typeface;
import dev.spelunk.screen.Screen;
import dev.spelunk.screen.ScreenOptions;
import dev.spelunk.sql.Database;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalCursor;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.bus.BusProperty;
import dev.spelunk.systemd.login.LoginMonitor;
import dev.spelunk.systemd.service.Lifecycle;
import dev.spelunk.systemd.service.Watchdog;
import dev.spelunk.systemd.unit.Units;
import dev.spelunk.udev.Udev;
import java.awt.Font;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Every owner that needs no uinput, in the {@link Sandbox}. The others meet the same suite in the guest. */
final class Owners {
    private static final String DAEMON = "org.freedesktop.DBus";

    @BusInterface("test.Clock")
    interface Clock {
        @BusProperty
        int hour();
    }

    private Owners() {}

    /** A recorder never replaces a file. */
    private static Path unusedPath() throws IOException {
        Path path = Sandbox.RECORDING.resolveSibling("copy");
        Files.deleteIfExists(path);
        return path;
    }

    private static void addAndRead(FeedGroup<Long> group) {
        try (EventFd counter = EventFd.open()) {
            group.add(counter.counts());
            group.feed().next(ZERO);
        }
    }

    private static void postAndRead(Inbox<Integer> inbox) {
        inbox.post(1);
        inbox.feed().next(ZERO);
    }

    private static void write(Typeface typeface) {
        try (Image page = Image.create(PixelFormat.A8, 9, 9)) {
            typeface.draw(page, Color.BLACK, "a", 0, 8);
        }
    }

    static List<Owner<?>> all() {
        Udev udev = Udev.open();
        Journal entries = Journal.openFiles(Sandbox.JOURNAL);
        Recording recording = Recording.read(Sandbox.RECORDING);
        InputEvent event = recording.events().first().orElseThrow();
        Bus bus = Bus.system();
        AtomicLong exports = new AtomicLong();
        Pty pty = Pty.open(new Terminal.Size(80, 24));
        InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        return List.of(
                new Owner<>("Fd", () -> Fd.open(Sandbox.MOUSE), fd -> fd.readAt(0, new byte[8]), 1),
                new Owner<>(
                        "NativeHandle",
                        () -> NativeHandle.own("the memory", LibC.malloc(64), LibC::free),
                        handle -> handle.run(memory -> memory.set(LibC.C_INT, 0, 1)),
                        1),
                new Owner<>("OsPipe", OsPipe::open, pipe -> pipe.reader().awaitReadable(ZERO), 1),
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
                new Owner<>(
                        "PressureMonitor",
                        () -> PressureMonitor.open(
                                PressureMonitor.Resource.MEMORY,
                                PressureMonitor.Stall.FULL,
                                Duration.ofSeconds(2),
                                Duration.ofSeconds(2)),
                        monitor -> monitor.stalls().next(ZERO),
                        5000),
                new Owner<>("Epoll", Epoll::open, epoll -> epoll.ready().next(ZERO), 1),
                new Owner<>("Inotify", Inotify::open, inotify -> inotify.watchTree(Sandbox.TREE), 1000),
                new Owner<>(
                        "UnixSocket",
                        () -> UnixSocket.open(SocketType.DATAGRAM),
                        socket -> socket.packets().next(ZERO),
                        1),
                new Owner<>(
                        "UnixSocket.Ends",
                        () -> UnixSocket.pair(SocketType.DATAGRAM),
                        ends -> ends.second().packets().next(ZERO),
                        2),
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
                        "Database",
                        () -> Database.open().table("files", Dir.walk(Sandbox.TREE)),
                        database -> database.query("select name from files where name regexp ?", ".")
                                .first(),
                        200),
                new Owner<>("Typeface", () -> Typeface.of(new Font(Font.SERIF, Font.PLAIN, 9)), Owners::write, 50),
                new Owner<>("Inbox", Inbox::<Integer>open, Owners::postAndRead, 5),
                new Owner<>("Feed", () -> entries.entries().feed(), feed -> feed.next(ZERO), 200),
                new Owner<>("FeedGroup", FeedGroup::<Long>open, Owners::addAndRead, 5),
                new Owner<>(
                        "Signals",
                        () -> Signals.catching(Signal.WINCH),
                        signals -> signals.feed().next(ZERO),
                        20),
                new Owner<>(
                        "Subreaper", Subreaper::open, reaper -> reaper.exits().next(ZERO), 50),
                new Owner<>(
                        "SerialPort",
                        () -> SerialPort.openShared(pty.path(), SerialSettings.of(9600)),
                        port -> port.lines().next(ZERO),
                        20),
                new Owner<>("Terminal.RawMode", () -> Terminal.raw(pty.controller()), null, 5),
                new Owner<>(
                        "Udev",
                        Udev::open,
                        each -> each.devices().where("subsystem == 'mem'").first(),
                        100),
                new Owner<>("Hwdb", udev::hwdb, hwdb -> hwdb.usb(0x046d, 0xc52b), 20),
                new Owner<>("Monitor", udev::monitor, monitor -> monitor.feed().next(ZERO), 20),
                new Owner<>(
                        "InputDevice",
                        () -> InputDevice.open(Sandbox.MOUSE),
                        device -> device.events(ZERO).first(),
                        10),
                new Owner<>(
                        "InputWatcher",
                        () -> InputWatcher.open(_ -> false),
                        watcher -> watcher.feed().next(ZERO),
                        1000),
                new Owner<>(
                        "KeyboardLayout",
                        () -> KeyboardLayout.open("us"),
                        layout -> layout.text(recording).first(),
                        1000),
                new Owner<>(
                        "Recorder",
                        () -> Recorder.create(unusedPath(), recording.description(), recording.initialState()),
                        recorder -> recorder.write(event),
                        10),
                new Owner<>(
                        "Journal",
                        () -> Journal.openFiles(Sandbox.JOURNAL),
                        each -> each.entries().where("PRIORITY <= 3").first(),
                        50),
                new Owner<>("JournalCursor", entries::cursor, JournalCursor::tail, 20),
                new Owner<>("Bus", Bus::system, each -> each.call(DAEMON, "/", DAEMON, "GetId", ""), 100),
                new Owner<>(
                        "Subscription",
                        () -> bus.subscribe("type='signal'"),
                        signals -> signals.feed().next(ZERO),
                        100),
                new Owner<>(
                        "BusExport",
                        () -> bus.export("/clock" + exports.incrementAndGet(), Clock.class, () -> 12),
                        export -> export.changed("Hour"),
                        100),
                new Owner<>("Lifecycle", Lifecycle::open, Lifecycle::stop, 50),
                new Owner<>("Units", Units::system, units -> units.bus().call(DAEMON, "/", DAEMON, "GetId", ""), 100),
                new Owner<>(
                        "LoginMonitor",
                        () -> LoginMonitor.open(LoginMonitor.Topic.SESSIONS),
                        monitor -> monitor.feed().next(ZERO),
                        1000),
                new Owner<>("Watchdog", () -> Watchdog.start(() -> true), null, 100),
                new Owner<>(
                        "Image",
                        () -> Image.create(PixelFormat.A8R8G8B8, 16, 16),
                        image -> image.rows().first(),
                        1),
                new Owner<>("GlyphCache", GlyphCache::create, cache -> cache.contains('a'), 20),
                new Owner<>(
                        "Screen",
                        () -> Screen.open(
                                ScreenOptions.defaults().inMemory(16, 16).rotate(90)),
                        screen -> {
                            screen.draw(frame -> frame.setPixel(1, 1, -1));
                            screen.flips().next(ZERO);
                        },
                        100));
    }
}
