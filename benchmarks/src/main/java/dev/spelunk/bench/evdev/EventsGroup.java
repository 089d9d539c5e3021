package dev.spelunk.bench.evdev;

import static dev.spelunk.evdev.Codes.EV_REL;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.REL_X;
import static dev.spelunk.evdev.Codes.REL_Y;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.util.Objects.requireNonNull;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.evdev.EventView;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.raw.input_event;
import dev.spelunk.libc.Fd;
import dev.spelunk.rigs.Command;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Reads a backlog of mouse events and adds up the movement. All contestants read the same file through their real device
 * path; a preloaded stub answers the set-up ioctls as a mouse would.
 */
@State(Scope.Thread)
public class EventsGroup implements Group {
    private final int count = Inputs.size(900_000);
    private final Path file = dump(count);
    private final Predicate<EventView> adder = this::add;
    private @Nullable InputDevice device;
    private long left;
    private long sum;

    /** A raw dump of this many events: X, Y, report, and so on. */
    public static Path dump(int events) {
        return Inputs.folder("events-" + events, folder -> {
                    try (Arena arena = Arena.ofConfined();
                            OutputStream out =
                                    new BufferedOutputStream(Files.newOutputStream(folder.resolve("mouse")))) {
                        MemorySegment event = input_event.allocate(arena);
                        for (int i = 0; i < events; i++) {
                            dev.spelunk.evdev.raw.timeval.tv_sec(input_event.time(event), 1_700_000_000L + i / 3000);
                            input_event.type(event, (short) (i % 3 == 2 ? EV_SYN : EV_REL));
                            input_event.code(event, (short) (i % 3 == 1 ? REL_Y : REL_X));
                            input_event.value(event, i % 3 == 2 ? 0 : i % 11 - 3);
                            out.write(event.toArray(JAVA_BYTE));
                        }
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                })
                .resolve("mouse");
    }

    @Override
    public void run(Session session, Report report) {
        Path stub = session.library("mouse-stub", List.of());
        Command c =
                session.c("events", "-I/usr/include/libevdev-1.0", "-levdev").with(file);
        Measurement view = session.jmhPreloaded("forEachView", EventsGroup.class, "view", stub)
                .per(count);
        Measurement chain = session.jmhPreloaded("events()", EventsGroup.class, "chain", stub)
                .per(count);
        String job = "event loop, reused view";
        report.faster(
                job,
                view,
                session.peer("C on libevdev", Session.preload(c.with("libevdev"), stub))
                        .per(count),
                3,
                Report.NONE);
        report.within(
                job, view, session.peer("C with batched reads", c.with("read")).per(count), 1.3, 1.1);
        report.atMost(job + ": allocation", Math.rint(view.allocated() * 100) / 100, " B", 0);
        Measurement python = session.peer(
                "python-evdev", Session.preload(session.python("events").with(file), stub));
        report.faster("event loop, events() chain", chain, python.per(count), 10, 25);
    }

    @Setup
    public void open() {
        device = InputDevice.open(file);
    }

    @TearDown
    public void close() {
        requireNonNull(device).close();
    }

    private InputDevice rewound() {
        requireNonNull(device).fd().seek(0, Fd.Whence.START);
        return device;
    }

    @Benchmark
    public long view() {
        left = count;
        sum = 0;
        rewound().forEachView(adder);
        return sum;
    }

    private boolean add(EventView event) {
        sum += event.type() == EV_REL ? event.value() : 0;
        return --left > 0;
    }

    @Benchmark
    public long chain() {
        return rewound()
                .events()
                .take(count)
                .filter(event -> event.type() == EV_REL)
                .map(InputEvent::value)
                .reduce(0L, (total, value) -> total + value);
    }
}
