// Prints: the middle is ffffffff
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFilter;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Shape;

/**
 * Draws a white triangle with a soft shadow on a gradient, saves it as a PNG, and reads it back.
 */
void main() throws IOException {
    Path file = Files.createTempFile("badge-", ".png");
    List<Gradient.Stop> stops = Gradient.evenly(Color.rgb(0x3a1c71), Color.rgb(0xffc857));
    List<Shape> arrow =
            List.of(new Shape.Triangle(new Point(44, 32), new Point(100, 64), new Point(44, 96)));
    try (Image canvas = Image.create(PixelFormat.A8R8G8B8, 128, 128);
            Image shadow = Image.create(PixelFormat.A8, 128, 128);
            Image sky =
                    Image.gradient(
                            new Gradient.Linear(new Point(0, 0), new Point(128, 128), stops));
            Image white = Image.solid(Color.WHITE)) {
        shadow.draw(Operator.ADD, white, arrow);
        canvas.composite(Operator.SRC, sky);
        canvas.composite(
                Operator.OVER, shadow.setFilter(PixelFilter.blur(4)), new Box(3, 4, 128, 128));
        canvas.draw(Operator.OVER, white, arrow);
        canvas.save(file);
    }
    try (Image saved = Image.load(file)) {
        IO.println("Saved " + file + "; the middle is " + Integer.toHexString(saved.pixel(64, 64)));
    }
}
