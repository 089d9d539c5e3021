package dev.spelunk.bench.pixman;

import static dev.spelunk.bench.pixman.Frames.HEIGHT;
import static dev.spelunk.bench.pixman.Frames.WIDTH;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import dev.spelunk.fun.Pair;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Layer;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Repeat;
import org.openjdk.jmh.annotations.Fork;

/** A radial gradient over a 1080p frame, on one thread and on two: the caller and one of the common pool. */
@Fork(jvmArgsAppend = "-Djava.util.concurrent.ForkJoinPool.common.parallelism=1")
public class BandsGroup extends Turns implements Group {
    private final Image canvas = Frames.noise(WIDTH, HEIGHT, true);
    private final Image glow = Image.gradient(new Gradient.Radial(
                    new Point(900, 500),
                    0,
                    new Point(960, 540),
                    400,
                    Gradient.evenly(Color.argb(0xc0ff8000), Color.argb(0x400080ff))))
            .setRepeat(Repeat.REFLECT);

    @Override
    public void run(Session session, Report report) {
        Pair<Measurement, Measurement> both = session.jmhInTurns("two threads", "one thread", BandsGroup.class);
        report.faster("banded gradient, two threads", both.first(), both.second(), 1.7, 1.95);
    }

    @Override
    public long peer() {
        return draw(Layer.of(Operator.OVER, glow));
    }

    @Override
    public long ours() {
        return draw(Layer.of(Operator.OVER, glow).parallel());
    }

    private long draw(Layer layer) {
        canvas.composite(layer);
        return Frames.checksum((x, y) -> canvas.pixel(x * 120, y * 70));
    }
}
