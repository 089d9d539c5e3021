package dev.spelunk.bench.pixman;

import static dev.spelunk.bench.pixman.Frames.HEIGHT;
import static dev.spelunk.bench.pixman.Frames.WIDTH;
import static dev.spelunk.bench.pixman.SpriteTurns.SPRITES;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.fun.Pair;
import dev.spelunk.pixman.BufferedImages;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Layer;
import dev.spelunk.pixman.Operator;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** OVER with premultiplied pixels: a whole 1080p frame, and sprites of 16×16. */
@State(Scope.Thread)
public class CompositeGroup implements Group {
    private final Image canvas = Frames.noise(WIDTH, HEIGHT, true);
    private final Image layer = Frames.noise(WIDTH, HEIGHT, false);
    private final BufferedImage javaCanvas = BufferedImages.from(canvas);
    private final BufferedImage javaLayer = BufferedImages.from(layer);

    @Override
    public void run(Session session, Report report) {
        AgainstC.compile(session);
        Pair<Measurement, Measurement> frames = session.jmhInTurns("composite", "C on pixman", OverTurns.class);
        Measurement ours = frames.first();
        Measurement c = frames.second();
        report.within("OVER at 1080p", ours, c, 1.02, Report.NONE);
        report.faster("OVER at 1080p", ours, session.jmh("Java2D", CompositeGroup.class, "java2d"), 5, Report.NONE);
        report.faster(
                "OVER at 1080p, in bands",
                session.jmh("in bands", CompositeGroup.class, "overInBands"),
                c,
                Report.NONE,
                1);
        Pair<Measurement, Measurement> sprites = session.jmhInTurns("sprites", "C on pixman", SpriteTurns.class);
        report.within(
                "OVER at 16×16", sprites.first().per(SPRITES), sprites.second().per(SPRITES), 1.3, Report.NONE);
    }

    @Benchmark
    public long overInBands() {
        canvas.composite(Layer.of(Operator.OVER, layer).parallel());
        return Frames.checksum(canvas::pixel);
    }

    @Benchmark
    public long java2d() {
        Graphics2D graphics = javaCanvas.createGraphics();
        graphics.drawImage(javaLayer, 0, 0, null);
        graphics.dispose();
        return Frames.checksum(javaCanvas::getRGB);
    }
}
