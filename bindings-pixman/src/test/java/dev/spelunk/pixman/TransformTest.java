package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.blank;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spelunk.fun.IntSeq;
import dev.spelunk.fun.Seq;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TransformTest {
    @Test
    void appliesItsStepsInOrderAndInvertsThem() {
        assertThat(Transform.IDENTITY.translate(1, 2).scale(10, 100).apply(1, 1))
                .isEqualTo(new Point(20, 300));
        assertThat(Transform.IDENTITY.rotate(90).apply(1, 0).y()).isEqualTo(1);
        assertThat(Transform.IDENTITY.perspective(0, 0.5).apply(6, 2)).isEqualTo(new Point(3, 1));
        Transform mixed = Transform.IDENTITY
                .rotate(33)
                .perspective(0.01, 0.02)
                .translate(5, 7)
                .scale(2, 3);
        Point back = mixed.andThen(mixed.invert()).apply(4, 9);
        assertThat(new double[] {back.x(), back.y()}).containsExactly(new double[] {4, 9}, within(1e-9));
        assertThatThrownBy(Transform.IDENTITY.scale(0, 1)::invert).hasMessageContaining("singular");
    }

    @Test
    void anAffineMatrixMayHaveAnyScale() {
        Image canvas = blank(3, 1);
        canvas.composite(
                Operator.SRC,
                Pictures.of(3, 1, 2, 3)
                        .setRepeat(Repeat.NORMAL)
                        .setTransform(new Transform(-2, 0, 2, 0, -2, 0, 0, 0, -2)));
        assertThat(canvas.row(0)).containsExactly(3, 1, 2);
    }

    /** The horizon crosses the canvas, so w and both coordinates take either sign. */
    @Test
    void perspectiveReadsWhereTheMathematicsSays() {
        Random random = new Random(6);
        Image source = blank(16, 16).setRepeat(Repeat.NORMAL);
        source.generate((x, y) -> y << 8 | x);
        Image canvas = blank(40, 40);
        for (int round = 0; round < 50; round++) {
            double[] m = random.doubles(9, -1, 1).toArray();
            canvas.composite(
                    Operator.SRC,
                    source.setTransform(
                            new Transform(m[0], m[1], 20 * m[2], m[3], m[4], 20 * m[5], m[6] / 20, m[7] / 20, m[8])));
            long wrong = IntSeq.range(0, 1600)
                    .filter(i -> {
                        double x = i % 40 + 0.5;
                        double y = Math.floorDiv(i, 40) + 0.5;
                        double w = m[6] / 20 * x + m[7] / 20 * y + m[8];
                        long u = (long) Math.floor((m[0] * x + m[1] * y + 20 * m[2]) / w - 0x1p-16);
                        long v = (long) Math.floor((m[3] * x + m[4] * y + 20 * m[5]) / w - 0x1p-16);
                        return canvas.pixel(i % 40, i / 40) != (Math.floorMod(v, 16) << 8 | Math.floorMod(u, 16));
                    })
                    .count();
            assertThat(wrong).as("round %d", round).isZero();
        }
    }

    /** A perspective too slight to see takes the wrapper's route, and pixman's affine route is the judge. */
    @ParameterizedTest
    @EnumSource
    void perspectiveSamplesAsPixmanDoes(Repeat repeat) {
        List<Gradient.Stop> stops = List.of(
                new Gradient.Stop(0.1, Color.argb(0x80ff0000)),
                new Gradient.Stop(0.5, Color.WHITE),
                new Gradient.Stop(0.9, Color.argb(0xc00000ff)));
        Seq<Image> pictures = Seq.of(
                        PixelFilter.NEAREST,
                        PixelFilter.BILINEAR,
                        PixelFilter.blur(0.8),
                        PixelFilter.downscale(1.5, 2),
                        PixelFilter.convolution(2, 1, 0.25, 0.75))
                .flatMap(filter -> List.of(
                        Pictures.noise(PixelFormat.A8R8G8B8, 9, 7, 1).setFilter(filter),
                        Pictures.noise(PixelFormat.R5G6B5, 9, 7, 2)
                                .setFilter(filter)
                                .setAlphaMap(Pictures.noise(PixelFormat.A8, 9, 7, 3), 0, 0)));
        Seq<Image> gradients = Seq.<Gradient>of(
                        new Gradient.Linear(new Point(1, 2), new Point(9, 5), stops),
                        new Gradient.Conical(new Point(4, 4), 30, stops),
                        new Gradient.Radial(new Point(4, 4), 1, new Point(5, 3), 7, stops),
                        new Gradient.Radial(new Point(0, 0), 1, new Point(9, 6), 3, stops))
                .map(Image::gradient);
        pictures.concat(gradients).forEachIndexed((index, source) -> {
            List<int[]> results = Seq.of(0.0, 1e-300)
                    .map(slight -> {
                        Image canvas = blank(30, 30);
                        canvas.composite(
                                Operator.SRC,
                                source.setRepeat(repeat)
                                        .setTransform(new Transform(
                                                0.75, 0.125, -6.01171875, -0.25, 0.875, -3.01953125, slight, 0, 1)));
                        return canvas.pixels().toArray();
                    })
                    .toList();
            // A gradient's ramp has finite steps, so a rare pixel falls on the other side of a sharp edge.
            long differing = IntSeq.range(0, 900)
                    .filter(i -> Pictures.distance(results.getFirst()[i], results.getLast()[i]) > (index < 10 ? 0 : 1))
                    .count();
            assertThat(differing).as("source %d", index).isLessThanOrEqualTo(index < 10 ? 0 : 2);
        });
    }

    @Test
    void resizingGivesTheSamePixelsInEitherOrderOfItsPasses() {
        // The wide picture is filtered along its rows first, and the tall one down its columns first.
        try (Image wide = Pictures.noise(PixelFormat.X8R8G8B8, 900, 7, 1);
                Image tall = Image.create(PixelFormat.X8R8G8B8, 7, 900)) {
            tall.generate((x, y) -> wide.pixel(y, x));
            try (Image fromWide = wide.resize(5, 800);
                    Image fromTall = tall.resize(800, 5)) {
                for (int i = 0; i < 5 * 800; i++) {
                    assertThat(Pictures.distance(fromWide.pixel(i % 5, i / 5), fromTall.pixel(i / 5, i % 5)))
                            .isLessThanOrEqualTo(1);
                }
            }
        }
    }
}
