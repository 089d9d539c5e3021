package dev.spelunk.bench.pixman;

import static dev.spelunk.bench.pixman.Frames.HEIGHT;
import static dev.spelunk.bench.pixman.Frames.WIDTH;

import com.sun.management.ThreadMXBean;
import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.fun.Pair;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.screen.Screen;
import dev.spelunk.screen.ScreenOptions;
import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Frames on a 1080p screen in memory: a ground, a translucent layer over it, and the copy to the hidden buffer. */
@State(Scope.Thread)
public class ScreenGroup implements Group {
    private static final Box WHOLE = new Box(0, 0, WIDTH, HEIGHT);
    private static final Box BUTTON = new Box(0, 0, 240, 80);
    private static final int COUNTED_FRAMES = 200;

    private final Screen screen = Screen.open(ScreenOptions.defaults().inMemory(WIDTH, HEIGHT));
    private final Image ground = Frames.noise(WIDTH, HEIGHT, true);
    private final Image layer = Frames.noise(WIDTH, HEIGHT, false);
    private long checksum;

    /** A whole frame, by us and by C. */
    public static class WholeFrames extends AgainstC {
        private final ScreenGroup group = new ScreenGroup();

        public WholeFrames() {
            super("frame");
        }

        @Override
        public long ours() {
            return group.whole();
        }
    }

    @Override
    public void run(Session session, Report report) {
        AgainstC.compile(session);
        Pair<Measurement, Measurement> frames = session.jmhInTurns("draw", "C on pixman", WholeFrames.class);
        report.within("a whole 1080p frame on a screen", frames.first(), frames.second(), 1.1, Report.NONE);
        Measurement whole = session.jmh("whole", ScreenGroup.class, "whole");
        Measurement button = session.jmh("button", ScreenGroup.class, "button");
        double share = (double) BUTTON.width() * BUTTON.height() / (WIDTH * HEIGHT);
        report.atMost(
                "a button of 240×80 on it: time for a pixel, against the whole frame's",
                button.nanos() / whole.nanos() / share,
                "×",
                1.5);
        report.atMost("a frame on a screen: allocated", allocated(), " B", 1024);
    }

    /** Without the checksum, which is no part of a frame: reading a pixel of this format allocates. */
    private double allocated() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        IntStream.range(0, COUNTED_FRAMES).forEach(_ -> screen.draw(frame -> paint(frame, WHOLE)));
        long before = threads.getCurrentThreadAllocatedBytes();
        IntStream.range(0, COUNTED_FRAMES).forEach(_ -> screen.draw(frame -> paint(frame, WHOLE)));
        return (double) (threads.getCurrentThreadAllocatedBytes() - before) / COUNTED_FRAMES;
    }

    @Benchmark
    public long whole() {
        return draw(WHOLE);
    }

    @Benchmark
    public long button() {
        return draw(BUTTON);
    }

    private void paint(Image frame, Box box) {
        frame.composite(Operator.SRC, ground, box);
        frame.composite(Operator.OVER, layer, box);
    }

    private long draw(Box box) {
        screen.draw(box, frame -> {
            paint(frame, box);
            checksum = Integer.toUnsignedLong(frame.pixel(1, 1));
        });
        return checksum;
    }
}
