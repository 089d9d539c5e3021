package dev.spelunk.pixman;

import dev.spelunk.pixman.internal.draw.Stencils;
import dev.spelunk.pixman.internal.outline.Coverage;
import java.awt.Stroke;

/**
 * Draws the JDK's shapes, with smooth edges. It needs the module {@code java.desktop}, and no display.
 *
 * <p>A source has its origin at the destination's, as for {@link Image#draw}, and an operator such as {@code SRC} clears what
 * is outside the shape. A whole coordinate lies between two pixels, so a line one pixel wide is sharp at 10.5, not at 10.
 */
public final class Outlines {
    private Outlines() {}

    /**
     * Draws the source through the inside of a shape, by the shape's own winding rule.
     *
     * @throws IllegalArgumentException if a coordinate is not within ±1e9
     */
    public static void fill(Image to, Operator operator, Image source, java.awt.Shape shape) {
        Stencils.draw(to.surface, operator, source.surface, new Coverage(shape, Coverage.USUAL));
    }

    /** Lays a colour over the inside of a shape. */
    public static void fill(Image to, Color color, java.awt.Shape shape) {
        Stencils.draw(to.surface, color, new Coverage(shape, Coverage.USUAL));
    }

    /** Draws the source along a shape's outline, with a pen such as a {@code BasicStroke}. */
    public static void stroke(Image to, Operator operator, Image source, java.awt.Shape shape, Stroke pen) {
        fill(to, operator, source, pen.createStrokedShape(shape));
    }

    /** Lays a colour along a shape's outline. */
    public static void stroke(Image to, Color color, java.awt.Shape shape, Stroke pen) {
        fill(to, color, pen.createStrokedShape(shape));
    }
}
