package dev.spelunk.pixman;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.internal.format.Formats;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Random composites through the wrapper, and through a C program on the same library. */
class DifferentialTest {
    // A palette is the wrapper's own, so indexed formats are tested elsewhere.
    private static final List<PixelFormat> FORMATS = Seq.of(PixelFormat.values())
            .reject(format -> format.name().matches("[CG]\\d"))
            .toList();
    private static final PixelFilter[] FILTERS = {
        PixelFilter.NEAREST,
        PixelFilter.BILINEAR,
        PixelFilter.convolution(2, 2, 0.25, 0.75, 0, 0.25),
        PixelFilter.resample(1.5, 1, PixelFilter.Kernel.LINEAR, PixelFilter.Kernel.BOX)
    };

    private final Random random = new Random(8);
    private final StringBuilder script = new StringBuilder();
    private MemorySegment lastMemory;

    /** Whether pixman does this case in 8 bits. Otherwise it is no judge of a kernel, whose terms it truncates. */
    private boolean narrow;

    @Test
    void drawsTheSameBytesAsC(@TempDir Path folder) throws IOException {
        String source;
        try (InputStream in = getClass().getResourceAsStream("judge.c")) {
            source = "#include <pixman.h>\nstatic const pixman_format_code_t FORMATS[] = {"
                    + Seq.from(FORMATS)
                            .map(format -> "PIXMAN_"
                                    + format.name().toLowerCase(Locale.ROOT).replace("srgb", "sRGB"))
                            .join(",")
                    + "};\nstatic const pixman_op_t OPERATORS[] = {"
                    + Seq.of(Operator.values()).map(op -> "PIXMAN_OP_" + op).join(",")
                    + "};\n" + new String(in.readAllBytes(), UTF_8);
        }
        Path judge = Rig.compileC(folder, "judge", source, "-I/usr/include/pixman-1", "-lpixman-1");
        List<String> ours = Seq.times(6000, _ -> Integer.toString(drawOne())).toList();
        List<String> theirs =
                Command.of(judge).input(script.toString()).succeed().lines();
        List<String> cases = script.toString().lines().toList();
        assertThat(theirs).hasSameSizeAs(ours);
        assertThat(Seq.range(0, ours.size())
                        .reject(i -> ours.get(i).equals(theirs.get(i)))
                        .map(cases::get)
                        .take(5)
                        .toList())
                .as("cases that differ")
                .isEmpty();
    }

    /** Images in their own memory take a shorter way than layers, and the smallest composites a shorter one still. */
    @Test
    void aPlainCompositeDrawsWhatItsLayerDraws() {
        for (int i = 0; i < 2000; i++) {
            Operator operator = List.of(Operator.values()).get(pick(0, Operator.values().length));
            Box area = new Box(pick(-20, 40), pick(-20, 40), pick(0, 80), pick(0, 80));
            try (Image source = i % 8 == 0 ? solid() : i % 8 == 1 ? gradient(pick(2, 5)) : noise(i);
                    Image plain = noise(-i);
                    Image layered = noise(-i)) {
                plain.composite(operator, source, area);
                layered.composite(Layer.of(operator, source).into(area));
                assertThat(plain.pixels().toArray())
                        .as("%s onto %s", operator, area)
                        .isEqualTo(layered.pixels().toArray());
            }
        }
    }

    private static Image noise(int seed) {
        Image image = Image.create(PixelFormat.A8R8G8B8, 60, 60);
        image.generate((x, y) -> (seed + y * 60 + x) * 0x9e3779b1);
        return image;
    }

    private int drawOne() {
        narrow = random.nextBoolean();
        List<Operator> operators = List.of(Operator.values());
        Operator operator = operators.get(pick(0, narrow ? operators.indexOf(Operator.ADD) + 1 : operators.size()));
        try (Image to = bits(FORMATS.size() - 2)) {
            MemorySegment memory = lastMemory;
            Image source = input();
            to.setDither(
                    List.of(Dither.values()).get(say(!narrow && random.nextInt(3) == 0 ? 1 + random.nextInt(2) : 0)),
                    3,
                    5);
            if (pick(0, 2) == 1) {
                to.setClip(Region.of(clipBox(), clipBox()));
            }
            int how = pick(0, 3);
            if (how == 2) {
                to.draw(
                        operator,
                        source,
                        Seq.times(2, _ -> new Shape.Triangle(point(), point(), point()))
                                .toList());
            } else {
                Image mask = how == 1 ? input() : null;
                Layer layer = Layer.of(operator, source).from(pick(-3, 4), pick(-3, 4));
                int maskX = pick(-3, 4);
                int maskY = pick(-3, 4);
                to.composite((mask == null ? layer : layer.mask(mask, maskX, maskY))
                        .into(new Box(pick(-4, 5), pick(-4, 5), pick(0, 40), pick(0, 40))));
            }
            script.append('\n');
            return Arrays.hashCode(memory.asSlice(0, memory.byteSize() / 2).toArray(ValueLayout.JAVA_INT));
        }
    }

    private Image input() {
        int kind = say(Math.max(0, random.nextInt(-4, 5)));
        Image image = kind == 0 ? bits(FORMATS.size()) : kind == 1 ? solid() : gradient(kind);
        image.setRepeat(List.of(Repeat.values()).get(pick(0, 4))).setComponentAlpha(pick(0, 2) == 1);
        int style = random.nextInt(3);
        image.setTransform(new Transform(
                entry(style > 0, 1),
                entry(style > 1, 0),
                entry(style > 0, 0),
                entry(style > 1, 0),
                entry(style > 0, 1),
                entry(style > 0, 0),
                0,
                0,
                1));
        image.setFilter(FILTERS[pick(0, narrow ? FILTERS.length : 2)]);
        return kind == 0 && say(random.nextInt(6) == 0 ? 1 : 0) == 1
                ? image.setAlphaMap(bits(FORMATS.size() - 2), 1, 2)
                : image;
    }

    private Image bits(int formats) {
        int chosen = random.nextBoolean() ? random.nextInt(2) : random.nextInt(formats);
        PixelFormat format = FORMATS.get(say(narrow && Formats.isWide(FORMATS.get(chosen)) ? 0 : chosen));
        int width = pick(1, 24);
        int height = say(2 * random.nextInt(1, 12));
        int stride = say(Math.ceilDiv(width * format.bitsPerPixel(), 128) * 16 + 16 * random.nextInt(2));
        // Twice the rows, which leaves room for the planes of YV12.
        int[] words = new int[say(stride * height / 2)];
        int state = say(random.nextInt());
        for (int i = 0; i < words.length; i++) {
            state = state * 1664525 + 1013904223;
            words[i] = format.name().endsWith("FLOAT")
                    ? Float.floatToIntBits((state >>> 24) / 255f)
                    : state ^ state >>> 15;
        }
        lastMemory = Arena.ofAuto().allocateFrom(ValueLayout.JAVA_INT, words);
        return Image.wrap(format, width, height, lastMemory, stride);
    }

    // Opaque or black, so that there is no doubt how it is premultiplied.
    private Image solid() {
        return Image.solid(
                Color.argb(say(random.nextBoolean() ? random.nextInt() | 0xff000000 : random.nextInt() << 24)));
    }

    private Image gradient(int kind) {
        List<Gradient.Stop> stops =
                Gradient.evenly(Color.argb(say(random.nextInt())), Color.argb(say(random.nextInt())));
        Point from = point();
        Point to = point();
        double first = fixed(0, 20);
        double second = fixed(0, 20);
        return Image.gradient(
                kind == 2
                        ? new Gradient.Linear(from, to, stops)
                        : kind == 3
                                ? new Gradient.Radial(from, first, to, second, stops)
                                : new Gradient.Conical(from, first, stops));
    }

    private Box clipBox() {
        int x = pick(-2, 8);
        int y = pick(-2, 8);
        return new Box(x, y, pick(8, 30) - x, pick(8, 30) - y);
    }

    private Point point() {
        return new Point(fixed(-5, 30), fixed(-5, 30));
    }

    private double entry(boolean varies, int usual) {
        return varies ? fixed(-2, 3) : say(usual << 16) / 65536.0;
    }

    private double fixed(int from, int to) {
        return pick(from << 16, to << 16) / 65536.0;
    }

    private int pick(int from, int to) {
        return say(random.nextInt(from, to));
    }

    /** Passes a choice on to the C program, which reads them in the same order. */
    private int say(int value) {
        script.append(value).append(' ');
        return value;
    }
}
