package dev.spelunk.bench.pixman;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import dev.spelunk.fun.Pair;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Outlines;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Typeface;
import java.awt.BasicStroke;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.geom.Arc2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntBinaryOperator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Many small things on a display of 800×480, beside Java2D. */
@State(Scope.Thread)
public class PanelGroup implements Group {
    private static final int WIDTH = 800;
    private static final int HEIGHT = 480;
    private static final int COUNT = 10_000;
    private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 16);

    private record Line(Shape shape, BasicStroke pen) {}

    private record Label(String text, int x, int y) {}

    private final SplittableRandom random = new SplittableRandom(1);
    private final int[] xs = random.ints(COUNT, 0, WIDTH).toArray();
    private final int[] ys = random.ints(COUNT, 0, HEIGHT).toArray();
    private final int[] pixels =
            random.ints(COUNT).map(pixel -> pixel | 0xff000000).toArray();
    private final List<Box> boxes =
            Seq.times(COUNT, i -> new Box(xs[i], ys[i], 8, 8)).toList();
    private final List<Color> colors =
            Seq.times(COUNT, i -> Color.argb(pixels[i])).toList();
    private final List<java.awt.Color> paints =
            Seq.times(COUNT, i -> new java.awt.Color(pixels[i])).toList();
    private final List<Line> lines = new ArrayList<>();
    private final List<Label> labels = new ArrayList<>();

    private final Image canvas = Image.create(PixelFormat.A8R8G8B8, WIDTH, HEIGHT);
    private final Mapping file = map();
    private final Image mapped = Image.wrap(PixelFormat.A8R8G8B8, WIDTH, HEIGHT, file.segment(), 4 * WIDTH);
    private final Image panel = Image.create(PixelFormat.R5G6B5, WIDTH, HEIGHT);
    private final Typeface typeface = Typeface.of(FONT);
    private final BufferedImage theirCanvas = new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_INT_ARGB);
    private final BufferedImage theirPanel = new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_USHORT_565_RGB);

    /** Four gauges with their ticks, and three charts on a grid. */
    public PanelGroup() {
        for (int x = 100; x < WIDTH; x += 200) {
            for (double share : new double[] {1, x / 900.0}) {
                lines.add(new Line(
                        new Arc2D.Double(x - 80, 20, 160, 160, 225, -270 * share, Arc2D.OPEN),
                        new BasicStroke(12, 1, 1)));
            }
            for (double angle = 2.4; angle < 7.1; angle += 0.47) {
                double cos = Math.cos(angle);
                double sin = Math.sin(angle);
                lines.add(new Line(
                        new Line2D.Double(x + 58 * cos, 100 + 58 * sin, x + 68 * cos, 100 + 68 * sin),
                        new BasicStroke(2)));
            }
            labels.addAll(List.of(new Label(x / 9 + " %", x - 18, 106), new Label("Temperature " + x, x - 66, 200)));
        }
        for (int y = 240; y < HEIGHT; y += 44) {
            lines.add(new Line(new Line2D.Double(60, y + 0.5, 790, y + 0.5), new BasicStroke(1)));
            labels.add(new Label("" + (HEIGHT - y), 14, y + 6));
        }
        for (int y = 280; y < HEIGHT - 40; y += 70) {
            Path2D chart = new Path2D.Double();
            chart.moveTo(60, y);
            for (int x = 66; x < 790; x += 6) {
                chart.lineTo(x, y + 25 * Math.sin(x / 50.0 + y) + random.nextDouble(-8, 8));
            }
            lines.add(new Line(chart, new BasicStroke(2)));
        }
    }

    private static Mapping map() {
        try (Fd memory = Fd.memfd("frame")) {
            memory.truncate(4L * WIDTH * HEIGHT);
            return Mapping.of(memory, Mapping.Access.WRITE);
        }
    }

    @Override
    public void run(Session session, Report report) {
        Measurement fillRect = session.jmh("fillRect", PanelGroup.class, "fillRect");
        report.faster("10,000 small fills", session.jmh("fill", PanelGroup.class, "fill"), fillRect, Report.NONE, 1);
        report.faster(
                "10,000 small fills in a mapped file, as a batch",
                session.jmh("fillEach", PanelGroup.class, "fillEach"),
                fillRect,
                1,
                Report.NONE);
        Measurement setRgb = session.jmh("setRGB", PanelGroup.class, "setRgb");
        report.faster(
                "10,000 setPixel", session.jmh("setPixel", PanelGroup.class, "setPixel"), setRgb, Report.NONE, 0.5);
        report.faster(
                "10,000 pixels by setPixels",
                session.jmh("setPixels", PanelGroup.class, "setPixels"),
                setRgb,
                1,
                Report.NONE);
        Pair<Measurement, Measurement> close = session.jmhInTurns("dashboard", "Java2D", Dashboards.class);
        report.faster("a dashboard in RGB565", close.first(), close.second(), 1.2, Report.NONE);
        Pair<Measurement, Measurement> text = session.jmhInTurns("Typeface", "drawString", TextLines.class);
        report.faster("a line of text from cached glyphs", text.first(), text.second(), 1, Report.NONE);
        report.atMost("a line of text from cached glyphs: garbage", new TextLines().garbagePerLine(), " B", 200);
    }

    private long checksum(IntBinaryOperator pixelAt) {
        return Frames.checksum((i, _) -> pixelAt.applyAsInt(xs[i], ys[i]));
    }

    @Benchmark
    public long fill() {
        for (int i = 0; i < COUNT; i++) {
            canvas.fill(Operator.OVER, colors.get(i), boxes.get(i));
        }
        return checksum(canvas::pixel);
    }

    @Benchmark
    public long fillEach() {
        mapped.fillEach(Operator.OVER, colors, boxes);
        return checksum(mapped::pixel);
    }

    @Benchmark
    public long fillRect() {
        Graphics2D pen = theirCanvas.createGraphics();
        for (int i = 0; i < COUNT; i++) {
            pen.setColor(paints.get(i));
            pen.fillRect(xs[i], ys[i], 8, 8);
        }
        return checksum(theirCanvas::getRGB);
    }

    @Benchmark
    public long setPixel() {
        for (int i = 0; i < COUNT; i++) {
            canvas.setPixel(xs[i], ys[i], pixels[i]);
        }
        return checksum(canvas::pixel);
    }

    @Benchmark
    public long setPixels() {
        canvas.setPixels(xs, ys, pixels);
        return checksum(canvas::pixel);
    }

    @Benchmark
    public long setRgb() {
        for (int i = 0; i < COUNT; i++) {
            theirCanvas.setRGB(xs[i], ys[i], pixels[i]);
        }
        return checksum(theirCanvas::getRGB);
    }

    /** Points on, and well off, the first gauge's arc. */
    private static long inked(IntBinaryOperator pixelAt) {
        return Frames.checksum((i, _) -> pixelAt.applyAsInt(100, 17 + i % 2 * 60 + i / 4));
    }

    /** Lines, arcs and text. */
    public static class Dashboards extends Turns {
        private final PanelGroup group = new PanelGroup();

        @Override
        public long ours() {
            return group.dashboard();
        }

        @Override
        public long peer() {
            return group.theirDashboard();
        }
    }

    private long dashboard() {
        panel.fill(Color.BLACK);
        lines.forEach(line -> Outlines.stroke(panel, Color.WHITE, line.shape, line.pen));
        labels.forEach(label -> typeface.draw(panel, Color.WHITE, label.text, label.x, label.y));
        return inked(panel::pixel);
    }

    private long theirDashboard() {
        Graphics2D pen = theirPanel.createGraphics();
        pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        pen.clearRect(0, 0, WIDTH, HEIGHT);
        pen.setFont(FONT);
        for (Line line : lines) {
            pen.setStroke(line.pen);
            pen.draw(line.shape);
        }
        labels.forEach(label -> pen.drawString(label.text, label.x, label.y));
        return inked(theirPanel::getRGB);
    }
}
