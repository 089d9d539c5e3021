package dev.spelunk.pixman.internal.draw;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Shape;
import dev.spelunk.pixman.internal.format.Fixed;
import dev.spelunk.pixman.internal.surface.Regions;
import dev.spelunk.pixman.internal.surface.Surface;
import dev.spelunk.pixman.raw.pixman_line_fixed;
import dev.spelunk.pixman.raw.pixman_trapezoid;
import dev.spelunk.pixman.raw.pixman_triangle;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Draws shapes through a mask of the visible part. pixman_composite_trapezoids would allocate one as large as the shapes. */
public final class Shapes {
    private Shapes() {}

    public static void draw(Surface to, Operator operator, Surface source, List<? extends Shape> given) {
        List<Shape> shapes = List.copyOf(given);
        Box area = Compositor.affected(
                to,
                operator,
                Seq.from(shapes).map(Shapes::bounds).reduce(Regions::around).orElse(new Box(0, 0, 0, 0)));
        Compositor.throughMask(to, operator, source, area, PixelFormat.A8, mask -> {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment triangle = pixman_triangle.allocate(arena);
                MemorySegment trapezoid = pixman_trapezoid.allocate(arena);
                // A shape that is out of sight might overflow when it is moved to the mask's origin. One in sight
                // stays below row -32767, at which a pixman before 0.42.2 wraps around and writes out of bounds.
                Seq.from(shapes)
                        .reject(shape -> bounds(shape).intersect(area).isEmpty())
                        .forEach(shape -> {
                            switch (shape) {
                                case Shape.Triangle each ->
                                    pixman_add_triangles(mask.image, -area.x(), -area.y(), 1, fill(triangle, each));
                                case Shape.Trapezoid each ->
                                    pixman_rasterize_trapezoid(mask.image, fill(trapezoid, each), -area.x(), -area.y());
                            }
                        });
            }
        });
    }

    private static MemorySegment fill(MemorySegment struct, Shape.Triangle shape) {
        Fixed.point(pixman_triangle.p1(struct), shape.a().x(), shape.a().y());
        Fixed.point(pixman_triangle.p2(struct), shape.b().x(), shape.b().y());
        Fixed.point(pixman_triangle.p3(struct), shape.c().x(), shape.c().y());
        return struct;
    }

    private static MemorySegment fill(MemorySegment struct, Shape.Trapezoid shape) {
        pixman_trapezoid.top(struct, Fixed.of(shape.top(), "a trapezoid's top"));
        pixman_trapezoid.bottom(struct, Fixed.of(shape.bottom(), "a trapezoid's bottom"));
        Fixed.point(pixman_line_fixed.p1(pixman_trapezoid.left(struct)), shape.topLeft(), shape.top());
        Fixed.point(pixman_line_fixed.p2(pixman_trapezoid.left(struct)), shape.bottomLeft(), shape.bottom());
        Fixed.point(pixman_line_fixed.p1(pixman_trapezoid.right(struct)), shape.topRight(), shape.top());
        Fixed.point(pixman_line_fixed.p2(pixman_trapezoid.right(struct)), shape.bottomRight(), shape.bottom());
        return struct;
    }

    private static Box bounds(Shape shape) {
        int[] columns = switch (shape) {
            case Shape.Triangle(Point a, Point b, Point c) -> span(a.x(), b.x(), c.x());
            case Shape.Trapezoid each -> span(each.topLeft(), each.topRight(), each.bottomLeft(), each.bottomRight());
        };
        int[] rows = switch (shape) {
            case Shape.Triangle(Point a, Point b, Point c) -> span(a.y(), b.y(), c.y());
            case Shape.Trapezoid each -> span(each.top(), each.bottom());
        };
        return new Box(columns[0], rows[0], columns[1], rows[1]);
    }

    /** The first pixel and the number of pixels that the coordinates touch. */
    private static int[] span(double... coordinates) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (double coordinate : coordinates) {
            Fixed.of(coordinate, "a shape's coordinate");
            least = Math.min(least, Math.floor(coordinate));
            most = Math.max(most, Math.ceil(coordinate));
        }
        // pixman subtracts them in 32 bits, and then divides by the result.
        Fixed.of(most - least, "a shape's size");
        return new int[] {(int) least, (int) (most - least)};
    }
}
