package dev.spelunk.bench.pixman;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.pixman.BufferedImages;
import dev.spelunk.pixman.Image;
import java.awt.AlphaComposite;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import javax.imageio.ImageIO;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** A photo's way to a thumbnail and to a PNG, beside Java2D and ImageIO. */
@State(Scope.Thread)
public class PhotoGroup implements Group {
    private static final int HEIGHT = Math.max(300, Inputs.size(3000));

    private final BufferedImage bgr = largePhoto();
    private final BufferedImage rgb = draw(bgr, bgr.getWidth(), HEIGHT, BufferedImage.TYPE_INT_RGB);
    private final Image large = BufferedImages.toImage(bgr);
    private final BufferedImage frame = photo(HEIGHT * 16 / 25, HEIGHT * 9 / 25);
    private final Image ourFrame = BufferedImages.toImage(frame);
    private final byte[] png;

    public PhotoGroup() {
        ImageIO.setUseCache(false);
        png = write();
    }

    static BufferedImage largePhoto() {
        return photo(HEIGHT * 3 / 2, HEIGHT);
    }

    /** Soft shapes with a sensor's noise, and a flat patch at the top left for the checksum. */
    private static BufferedImage photo(int width, int height) {
        SplittableRandom random = new SplittableRandom(1);
        BufferedImage photo = new BufferedImage(width, height, BufferedImage.TYPE_3BYTE_BGR);
        int[] row = new int[3 * width];
        for (int y = 0; y < height; y++) {
            double down = 50 * Math.sin(y / 90.0);
            for (int i = 0; i < row.length; i++) {
                boolean patch = i < width / 3 && y < height / 9;
                row[i] = patch
                        ? 60 * (1 + i % 3)
                        : (int) (100 + down + Math.abs(i / (4 + i % 3) % 180 - 90)) + random.nextInt(5);
            }
            photo.getRaster().setPixels(0, y, width, 1, row);
        }
        return photo;
    }

    @Override
    public void run(Session session, Report report) {
        compare(session, report, "13.5 MP to 450×300, on two threads", "resize", "repeated halving", "halve", 2, 5);
        compare(
                session,
                report,
                "13.5 MP from BGR, on two threads",
                "toImage",
                "drawImage",
                "drawImage",
                1,
                Report.NONE);
        var thumbnails = session.jmhInTurns("loadToFit", "Thumbnailator", ThumbnailFiles.class);
        report.faster(
                "a thumbnail, from a JPEG file of 13.5 MP to another",
                thumbnails.first(),
                thumbnails.second(),
                2,
                Report.NONE);
        compare(session, report, "load a 2 MP PNG", "load", "ImageIO", "read", 1, Report.NONE);
        compare(session, report, "save a 2 MP PNG", "save", "ImageIO", "written", 1, Report.NONE);
        report.atMost("save a 2 MP PNG: size, against ImageIO's", (double) saved().length / png.length, "×", 1);
    }

    private static void compare(
            Session session,
            Report report,
            String job,
            String ours,
            String peer,
            String theirs,
            double target,
            double aim) {
        report.faster(
                job,
                session.jmh(ours, PhotoGroup.class, ours),
                session.jmh(peer, PhotoGroup.class, theirs),
                target,
                aim);
    }

    private static long checksum(Image image) {
        try (image) {
            return Frames.checksum((x, y) -> image.pixel(x / 4, y / 4)) + image.width();
        }
    }

    private static long checksum(BufferedImage image) {
        return Frames.checksum((x, y) -> image.getRGB(x / 4, y / 4)) + image.getWidth();
    }

    private static BufferedImage draw(BufferedImage source, int width, int height, int type) {
        BufferedImage result = new BufferedImage(width, height, type);
        Graphics2D pen = result.createGraphics();
        pen.setComposite(AlphaComposite.Src);
        pen.setRenderingHint(RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
        pen.drawImage(source, 0, 0, width, height, null);
        pen.dispose();
        return result;
    }

    @Benchmark
    public long resize() {
        return checksum(large.resize(450, 300));
    }

    @Benchmark
    public long halve() {
        BufferedImage image = rgb;
        while (image.getWidth() > 450) {
            image = draw(
                    image,
                    Math.max(450, image.getWidth() / 2),
                    Math.max(300, image.getHeight() / 2),
                    BufferedImage.TYPE_INT_RGB);
        }
        return checksum(image);
    }

    @Benchmark
    public long toImage() {
        return checksum(BufferedImages.toImage(bgr));
    }

    @Benchmark
    public long drawImage() {
        return checksum(draw(bgr, bgr.getWidth(), HEIGHT, BufferedImage.TYPE_INT_ARGB_PRE));
    }

    @Benchmark
    public long load() {
        return checksum(Image.load(new ByteArrayInputStream(png)));
    }

    @Benchmark
    public long read() throws IOException {
        return checksum(ImageIO.read(new ByteArrayInputStream(png)));
    }

    private byte[] saved() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ourFrame.save(out, "png");
        return out.toByteArray();
    }

    private byte[] write() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            ImageIO.write(frame, "png", out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    // The signature and the header, which has the size and the colour type.
    @Benchmark
    public long save() {
        return Arrays.hashCode(Arrays.copyOf(saved(), 33));
    }

    @Benchmark
    public long written() {
        return Arrays.hashCode(Arrays.copyOf(write(), 33));
    }
}
