package dev.spelunk.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.libc.Inbox;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.event.FileChange;
import dev.spelunk.libc.event.Inotify;
import dev.spelunk.libc.event.Readiness;
import dev.spelunk.libc.event.TimerFd;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixAddress;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.process.Child;
import dev.spelunk.libc.process.Pidfd;
import dev.spelunk.libc.process.Self;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.process.Signals;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.libc.process.Subreaper;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.serial.SerialPort;
import dev.spelunk.libc.serial.SerialSettings;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.SystemClock;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Journals;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalQuery;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusSignal;
import dev.spelunk.systemd.bus.Subscription;
import dev.spelunk.systemd.login.LoginMonitor;
import dev.spelunk.udev.Monitor;
import dev.spelunk.udev.MonitorOptions;
import dev.spelunk.udev.Udev;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;

/** The live sources that need no uinput. */
@Inner
class FeedsInSandbox extends FeedContract {
    private static final byte[] LINE = "a\n".getBytes(UTF_8);
    private static final Duration LONG = Duration.ofMinutes(1);

    @Override
    Map<String, Callable<LiveSource>> sources() {
        Map<String, Callable<LiveSource>> all = new LinkedHashMap<>();
        all.put("Inbox.feed", () -> {
            Inbox<Integer> inbox = Inbox.open();
            return new LiveSource(inbox.feed(), inbox, () -> inbox.post(1));
        });
        all.put("EventFd.counts", () -> {
            EventFd counter = EventFd.open();
            return new LiveSource(counter.counts(), counter, () -> counter.add(1));
        });
        all.put("TimerFd.ticks", () -> {
            TimerFd timer = TimerFd.open(SystemClock.MONOTONIC);
            return new LiveSource(timer.ticks(), timer, () -> timer.start(Duration.ofMillis(1), Duration.ZERO));
        });
        all.put("FeedGroup.feed", () -> {
            FeedGroup<Long> group = FeedGroup.open();
            EventFd counter = EventFd.open();
            group.add(counter.counts());
            return new LiveSource(group.feed(), group, () -> counter.add(1), counter);
        });
        all.put("Epoll.ready", () -> {
            Epoll epoll = Epoll.open();
            EventFd counter = EventFd.open();
            epoll.watch(counter.fd(), Epoll.Trigger.EDGE, Readiness.READ);
            return new LiveSource(epoll.ready(), epoll, () -> counter.add(1), counter);
        });
        all.put("Inotify.changes", () -> {
            Inotify inotify = Inotify.open();
            Path folder = folder();
            inotify.watch(folder, FileChange.Kind.CREATED);
            return new LiveSource(inotify.changes(), inotify, () -> Files.createTempFile(folder, "", ""));
        });
        all.put("BaseSocket.packets", () -> {
            UnixSocket.Ends ends = UnixSocket.pair(SocketType.STREAM);
            return new LiveSource(
                            ends.first().packets(),
                            ends.first(),
                            () -> ends.second().send(LINE),
                            ends)
                    .endingBy(ends.second()::close);
        });
        all.put("BaseSocket.connections", () -> {
            UnixAddress address = UnixAddress.of(folder().resolve("socket"));
            UnixSocket server = UnixSocket.serve(SocketType.STREAM, address);
            return new LiveSource(
                    server.connections(),
                    server,
                    () -> UnixSocket.connect(SocketType.STREAM, address, LONG).close());
        });
        all.put("Child.exit", () -> {
            Child child = Spawn.of("sleep", "600").start();
            Pidfd process = Pidfd.open(child.pid());
            return new LiveSource(child.exit(), child, () -> kill(process), () -> kill(process), process)
                    .endingBy(() -> {});
        });
        all.put("Pidfd.exit", () -> {
            Child child = Spawn.of("sleep", "600").start();
            Pidfd process = Pidfd.open(child.pid());
            return new LiveSource(
                            process.exit(),
                            process,
                            () -> child.send(Signal.KILL),
                            () -> child.send(Signal.KILL),
                            child)
                    .endingBy(() -> {});
        });
        all.put("Signals.feed", () -> {
            Signals signals = Signals.catching(Signal.WINCH);
            return new LiveSource(signals.feed(), signals, () -> Signal.WINCH.sendTo(Self.pid()));
        });
        all.put("Subreaper.exits", () -> {
            Subreaper reaper = Subreaper.open();
            return new LiveSource(reaper.exits(), reaper, () -> {
                try (Child parent = Spawn.of("sh", "-c", "sleep 0.05 &").start()) {
                    parent.waitFor();
                }
            });
        });
        all.put("SerialPort.bytes", () -> serial(SerialPort::bytes));
        all.put("SerialPort.lines", () -> serial(SerialPort::lines));
        all.put("Feed.of, on a file, which epoll refuses", FeedsInSandbox::growingFile);
        all.put("Feed.of, on a descriptor that is replaced", FeedsInSandbox::replacedCounter);
        all.put("Monitor.feed", () -> {
            Udev udev = Udev.open();
            Monitor monitor = udev.monitor(MonitorOptions.defaults().subsystem("net"));
            // This loopback interface is the sandbox's own.
            Path uevent = Path.of("/sys/class/net/lo/uevent");
            return new LiveSource(monitor.feed(), monitor, () -> Files.writeString(uevent, "change"), udev);
        });
        all.put("JournalQuery.feed", () -> journal(false, JournalQuery::feed));
        all.put("JournalQuery.feed, beside a file of an unknown format", () -> journal(true, JournalQuery::feed));
        all.put(
                "JournalQuery.feedAround",
                () -> journal(
                        false,
                        entries -> entries.feedAround(Criterion.field("MESSAGE").equalTo("m"), 1, 1)));
        all.put("Subscription.feed", () -> {
            Bus bus = Bus.system();
            Subscription<BusSignal> owners =
                    bus.subscribe("type='signal',member='NameOwnerChanged',arg0namespace='test'");
            AtomicInteger names = new AtomicInteger();
            String prefix = "test.n" + System.nanoTime() + "x";
            return new LiveSource(
                    owners.feed().filter(signal -> signal.toString().contains(prefix)),
                    owners,
                    () -> bus.requestName(prefix + names.incrementAndGet()),
                    bus);
        });
        all.put("LoginMonitor.feed", () -> {
            LoginMonitor monitor = LoginMonitor.open(LoginMonitor.Topic.SESSIONS);
            Path sessions = Path.of("/run/systemd/sessions");
            return new LiveSource(monitor.feed(), monitor, () -> Files.delete(Files.createTempFile(sessions, "", "")));
        });
        return all;
    }

    private static void kill(Pidfd process) {
        process.send(Signal.KILL);
    }

    private static Path folder() throws IOException {
        return Files.createTempDirectory(Path.of("/run/work"), "");
    }

    private static LiveSource serial(Function<SerialPort, Feed<?>> feed) {
        Pty pty = Pty.open(new Terminal.Size(80, 24));
        SerialPort port = SerialPort.openShared(pty.path(), SerialSettings.of(9600));
        return new LiveSource(feed.apply(port), port, () -> pty.controller().write(LINE), pty).endingBy(pty::close);
    }

    private static LiveSource growingFile() throws IOException {
        Path file = Files.createFile(folder().resolve("log"));
        Fd fd = Fd.open(file);
        AtomicInteger idlePolls = new AtomicInteger();
        Feed<String> feed = Feed.of(fd, () -> {
            assertThat(idlePolls.incrementAndGet())
                    .as("polls, which a spinning wait runs up")
                    .isLessThan(200);
            return fd.read(new byte[9]) > 0 ? "more" : null;
        });
        return new LiveSource(feed, fd, () -> Files.write(file, LINE, StandardOpenOption.APPEND));
    }

    /** Each value puts another counter in the descriptor's place. The old one stays open and readable. */
    private static LiveSource replacedCounter() {
        List<EventFd> counters = Seq.times(3, _ -> EventFd.open()).toList();
        AtomicInteger current = new AtomicInteger();
        Fd fd = counters.getFirst().fd().duplicate();
        Feed<String> feed = Feed.of(fd, () -> {
            if (!fd.awaitReadable(Duration.ZERO)) {
                return null;
            }
            LibC.dup3(counters.get(current.incrementAndGet()).fd().number(), fd.number(), LibC.O_CLOEXEC());
            return "replaced";
        });
        return new LiveSource(feed, fd, () -> counters.get(current.get()).add(1), counters.toArray(EventFd[]::new));
    }

    private static LiveSource journal(boolean withNewerFile, Function<JournalQuery, Feed<?>> following)
            throws IOException {
        Path folder = folder();
        AtomicInteger time = new AtomicInteger();
        Supplier<List<byte[]>> entry =
                () -> List.of(Journals.entry(time.incrementAndGet(), time.get(), 1, "MESSAGE=m"));
        Path file = Journals.write(folder.resolve("a.journal"), entry.get());
        Journal journal = Journal.openDirectory(folder);
        journal.onWarning(_ -> {});
        Instant until = Instant.EPOCH.plus(Journals.EPOCH + 100, ChronoUnit.MICROS);
        LiveSource.Action emit = () -> {
            if (withNewerFile && time.get() == 1) {
                Path newer = Journals.write(folder().resolve("newer.journal"), entry.get());
                try (Fd header = Fd.open(newer, OpenFlag.WRITE)) {
                    header.writeAt(15, new byte[] {0x40});
                }
                Files.move(newer, folder.resolve("newer.journal"));
            }
            Journals.write(file, entry.get());
        };
        return new LiveSource(following.apply(journal.entries().startAtLast(0).stopAfter(until)), journal, emit)
                .endingBy(() -> {
                    time.set(100);
                    emit.run();
                });
    }
}
