package dev.spelunk.cli.render;

import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.GlyphCache;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Transform;
import java.util.List;
import java.util.Locale;

/** What the scenes share: backdrops, colours and labels. */
final class Props {
    static final Color NIGHT = Color.rgb(0x14161c);
    static final List<Gradient.Stop> SUNSET =
            Gradient.evenly(Color.rgb(0x3a1c71), Color.rgb(0xe0457b), Color.rgb(0xffc857));

    // Capitals of 5 by 7 pixels. Each is its character, and then a digit in base 32 for the bits of each row.
    private static final String FONT =
            "AehhvhhhBuhhuhhuCehgggheDuhhhhhuEvgguggvFvggugggGehgnhhfHhhhvhhhIe44444eJ72222icKhikokihLggggggv"
                    + "MhrllhhhNhhpljhhOehhhhhePuhhugggQehhhlidRuhhukihSfgge11uTv444444UhhhhhheVhhhhha4WhhhlllaXhha4ahhYhha4444Zv1248gv"
                    + "0ehjlphe14c4444e2eh1248v3u11e11u426aiv225vgu11he668guhhe7v1248888ehhehhe9ehhf12c_000000v 0000000";

    private Props() {}

    /** Grey checks, with the darker at the top left, that show where a picture is translucent. */
    static void checks(Image canvas, int size) {
        canvas.generate((x, y) -> (x / size + y / size) % 2 == 0 ? 0xff888888 : 0xffaaaaaa);
    }

    /** Writes a line in white, centred on x, with its top at y. */
    static void label(Image canvas, String text, int x, int y) {
        String capitals = text.toUpperCase(Locale.ROOT);
        try (GlyphCache font = GlyphCache.create();
                Image letter = Image.create(PixelFormat.A8, 5, 7);
                Image ink = Image.solid(Color.WHITE)) {
            Seq.range(0, FONT.length(), 8)
                    .filter(at -> capitals.indexOf(FONT.charAt(at)) >= 0)
                    .forEach(at -> {
                        letter.generate((column, row) ->
                                (Character.digit(FONT.charAt(at + 1 + row), 32) >> (4 - column) & 1) * 0xff000000);
                        font.put(FONT.charAt(at), letter, 0, 0);
                    });
            int left = x - 3 * capitals.length();
            canvas.drawGlyphs(
                    Operator.OVER,
                    ink,
                    font,
                    Seq.times(capitals.length(), i -> new GlyphCache.Glyph(capitals.charAt(i), left + 6 * i, y))
                            .toList());
        }
    }

    /** The point at a distance and an angle from a centre. */
    static Point polar(Point centre, double distance, double degrees) {
        return Transform.IDENTITY
                .rotate(degrees)
                .translate(centre.x(), centre.y())
                .apply(distance, 0);
    }
}
