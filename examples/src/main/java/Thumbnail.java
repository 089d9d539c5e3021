// Prints: a 300x200 image
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Typeface;
import java.awt.Font;

/**
 * Makes a thumbnail with a watermark, as a JPEG: of the picture that is named, or of a made-up one.
 */
void main(String[] args) throws IOException {
    Path file = Files.createTempFile("thumbnail-", ".jpg");
    try (Image small = args.length > 0 ? Image.loadToFit(Path.of(args[0]), 300, 300) : madeUp();
            Typeface bold = Typeface.of(new Font(Font.SANS_SERIF, Font.BOLD, 16))) {
        String mark = "© Example";
        Typeface.Extent size = bold.measure(mark);
        double x = small.width() - size.width() - 8;
        bold.draw(small, Color.WHITE.withAlpha(0.8), mark, x, small.height() - size.descent() - 6);
        small.save(file);
        IO.println("Saved " + small + " as " + file);
    }
}

Image madeUp() {
    Image picture = Image.create(PixelFormat.X8R8G8B8, 300, 200);
    picture.generate((x, y) -> x / 2 << 16 | y << 8 | (x ^ y) & 0xff);
    return picture;
}
