package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.art;
import static dev.spelunk.pixman.Pictures.blank;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spelunk.fun.IntSeq;
import java.awt.BasicStroke;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.font.FontRenderContext;
import java.awt.font.TextLayout;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Java2D is the judge, drawing the same shape four times as large. */
class OutlinesTest {
    private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 20);

    private static int greatestError(Image ours, java.awt.Shape shape) {
        BufferedImage large = new BufferedImage(4 * ours.width(), 4 * ours.height(), BufferedImage.TYPE_INT_ARGB);
        Graphics2D pen = large.createGraphics();
        pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
        pen.scale(4, 4);
        pen.fill(shape);
        return IntSeq.range(0, ours.width() * ours.height())
                .map(i -> {
                    int x = i % ours.width();
                    int y = i / ours.width();
                    long sum = IntSeq.of(large.getRGB(4 * x, 4 * y, 4, 4, null, 0, 4))
                            .map(pixel -> pixel >>> 24)
                            .sum();
                    return Math.abs((int) sum / 16 - (ours.pixel(x, y) >>> 24));
                })
                .reduce(0, Math::max);
    }

    @Test
    void randomPathsAreFilledAndStrokedAsJava2dDoes() {
        Random random = new Random(3);
        for (int round = 0; round < 60; round++) {
            Path2D path = new Path2D.Double(round % 2 == 0 ? Path2D.WIND_EVEN_ODD : Path2D.WIND_NON_ZERO);
            for (int part = 0; part < 12; part++) {
                double[] at = random.doubles(6, -20, 60).toArray();
                if (part % 6 == 0) {
                    path.moveTo(at[0], at[1]);
                } else if (random.nextBoolean()) {
                    path.curveTo(at[0], at[1], at[2], at[3], at[4], at[5]);
                } else {
                    path.lineTo(at[0] * (round == 7 ? 1000 : 1), at[1]);
                }
            }
            Image canvas = blank(40, 40);
            BasicStroke pen =
                    new BasicStroke(random.nextFloat(0.5f, 5), round % 3, round % 3, 4, new float[] {7, 3}, 0);
            if (round % 4 < 2) {
                Outlines.fill(canvas, Color.BLACK, path);
            } else {
                Outlines.stroke(canvas, Color.BLACK, path, pen);
            }
            assertThat(greatestError(canvas, round % 4 < 2 ? path : pen.createStrokedShape(path)))
                    .as("round %d", round)
                    .isLessThan(26);
        }
    }

    @Test
    void partsThatTouchLeaveNoCrackWhicheverWayTheyTurn() {
        Path2D fan = new Path2D.Double();
        for (int i = 0; i < 37; i++) {
            fan.moveTo(10.3, 9.6);
            for (int step : i % 3 == 0 ? new int[] {0, 1} : new int[] {1, 0}) {
                double angle = 2 * Math.PI * ((i + step) % 37) / 37;
                fan.lineTo(10 + 99 * Math.cos(angle), 10 + 99 * Math.sin(angle));
            }
        }
        Image canvas = blank(20, 20);
        Outlines.fill(canvas, Color.WHITE, fan);
        assertThat(canvas.pixels().toArray()).containsOnly(0xffffffff);
    }

    @Test
    void anyOperatorAndTheClipApplyAndWildCoordinatesAreRefused() {
        Image canvas = blank(5, 1);
        canvas.fill(Color.BLACK);
        canvas.setClip(Region.of(new Box(0, 0, 4, 1)));
        Outlines.fill(canvas, Operator.SRC, Image.solid(Color.WHITE), new Rectangle2D.Double(1.5, -1e8, 1.5, 2e8));
        assertThat(art(canvas)).isEqualTo(".+#.#");
        assertThatThrownBy(() -> Outlines.fill(canvas, Color.WHITE, new Line2D.Double(0, 0, Double.NaN, 1)))
                .hasMessageContaining("NaN");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Wavy fjörd, 1.5°", "ab שלום 12 سلام"})
    void textIsWhatTheJdkLaysOut(String text) {
        TextLayout layout = new TextLayout(text, FONT, new FontRenderContext(null, true, true));
        try (Typeface typeface = Typeface.of(FONT)) {
            for (int time = 0; time < 2; time++) {
                Image canvas = blank(220, 40);
                typeface.draw(canvas, Color.BLACK, text, 3.25, 25.5);
                // A glyph may be an eighth of a pixel from its place.
                assertThat(greatestError(canvas, layout.getOutline(AffineTransform.getTranslateInstance(3.25, 25.5))))
                        .isLessThan(50);
            }
            assertThat(typeface.measure(text).width()).isCloseTo(layout.getAdvance(), within(0.01));
        }
    }

    @ParameterizedTest
    @ValueSource(floats = {12, 150})
    void theInkOfLinesIsWhereItWasMeasured(float size) {
        try (Typeface typeface = Typeface.of(FONT.deriveFont(size))) {
            Typeface.Extent extent = typeface.measure("H\n\ng");
            Image canvas = blank(200, 700);
            typeface.draw(canvas, Color.BLACK, "H\n\ng", 10, 150);
            int[] inked = IntSeq.range(0, 700)
                    .filter(y -> IntSeq.of(canvas.row(y)).sum() != 0)
                    .toArray();
            assertThat(inked[0] - 150).isCloseTo(extent.ink().y(), within(1));
            assertThat(inked[inked.length - 1] - 149L).isCloseTo(extent.ink().bottom(), within(1L));
            assertThat(extent.descent()).isBetween(2.0 * size, 3.0 * size);
            assertThat(typeface.measure("").ink().isEmpty()).isTrue();
        }
    }

    @Test
    void moreGlyphsThanTheCacheHoldsDrawTheSame() {
        try (Typeface typeface = Typeface.of(FONT.deriveFont(6f))) {
            Image before = blank(30, 10);
            typeface.draw(before, Color.BLACK, "same", 1, 8);
            String many =
                    IntSeq.range(0x21, 0x2b0).mapToObj(Character::toString).join("");
            IntSeq.range(0, 48).forEach(i -> typeface.draw(blank(1, 1), Color.BLACK, many, i % 4 / 4.0, i / 16.0));
            Image after = blank(30, 10);
            typeface.draw(after, Color.BLACK, "same", 1, 8);
            assertThat(Pictures.hex(after)).isEqualTo(Pictures.hex(before)).isNotEqualTo(Pictures.hex(blank(30, 10)));
        }
    }

    @Test
    void aColourGivesTheSamePixelsAsASolidImageOfIt() {
        Random random = new Random(3);
        PixelFormat[] formats = {PixelFormat.A8R8G8B8, PixelFormat.X8R8G8B8, PixelFormat.R5G6B5, PixelFormat.A8};
        try (Typeface typeface = Typeface.of(FONT.deriveFont(Font.ITALIC))) {
            for (int round = 0; round < 60; round++) {
                PixelFormat format = Pictures.any(random, formats);
                Color color = Color.argb(random.nextInt() | (round % 2 == 0 ? 0xff000000 : 0));
                double x = random.nextDouble(-60, 150);
                double y = random.nextDouble(-20, 90);
                java.awt.Shape ring = new BasicStroke(3).createStrokedShape(new Ellipse2D.Double(x, y, 130, 70));
                String text = round % 3 == 0 ? "fjWAV \u05e9\u05dc" : "fjWAV.\nff_ \u00e9\u0416";
                try (Image direct = Pictures.noise(format, 200, 100, round);
                        Image general = Pictures.noise(format, 200, 100, round);
                        Image solid = Image.solid(color)) {
                    Outlines.fill(direct, color, ring);
                    Outlines.fill(general, Operator.OVER, solid, ring);
                    typeface.draw(direct, color, text, x, y);
                    typeface.draw(general, Operator.OVER, solid, text, x, y);
                    assertThat(direct.pixels().toArray())
                            .as("round " + round)
                            .isEqualTo(general.pixels().toArray());
                }
            }
        }
    }
}
