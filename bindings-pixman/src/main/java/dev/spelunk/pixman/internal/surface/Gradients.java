package dev.spelunk.pixman.internal.surface;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.internal.format.Fixed;
import dev.spelunk.pixman.raw.pixman_gradient_stop;
import dev.spelunk.pixman.raw.pixman_point_fixed;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Hands gradients to pixman, and knows their geometry for when perspective rules pixman out. */
public final class Gradients {
    private Gradients() {}

    public static List<Gradient.Stop> inOrder(List<Gradient.Stop> given) {
        List<Gradient.Stop> stops = List.copyOf(given);
        if (stops.isEmpty()) {
            throw new IllegalArgumentException("a gradient needs at least one stop");
        }
        for (int i = 1; i < stops.size(); i++) {
            if (stops.get(i).position() < stops.get(i - 1).position()) {
                throw new IllegalArgumentException(
                        "the stops are out of order: " + stops.get(i).position() + " follows "
                                + stops.get(i - 1).position());
            }
        }
        return stops;
    }

    static MemorySegment create(Gradient gradient) {
        int count = gradient.stops().size();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment stops = pixman_gradient_stop.allocateArray(count, arena);
            for (int i = 0; i < count; i++) {
                MemorySegment stop = pixman_gradient_stop.asSlice(stops, i);
                pixman_gradient_stop.x(stop, Fixed.of(gradient.stops().get(i).position(), "a stop's position"));
                // Unlike any other colour in pixman, a stop's is not premultiplied.
                Fixed.color(
                        pixman_gradient_stop.color(stop),
                        gradient.stops().get(i).color(),
                        1);
            }
            return switch (gradient) {
                case Gradient.Linear line ->
                    pixman_image_create_linear_gradient(
                            point(arena, line.from()), end(arena, line.from(), line.to()), stops, count);
                case Gradient.Radial rings ->
                    pixman_image_create_radial_gradient(
                            point(arena, rings.from()),
                            end(arena, rings.from(), rings.to()),
                            Fixed.of(rings.fromRadius(), "a radius"),
                            Fixed.of(rings.toRadius(), "a radius"),
                            stops,
                            count);
                case Gradient.Conical cone ->
                    pixman_image_create_conical_gradient(
                            point(arena, cone.centre()), Fixed.of(cone.degrees() % 360, "an angle"), stops, count);
            };
        }
    }

    private static MemorySegment point(Arena arena, Point point) {
        return Fixed.point(pixman_point_fixed.allocate(arena), point.x(), point.y());
    }

    private static MemorySegment end(Arena arena, Point from, Point to) {
        Fixed.of(
                Math.max(Math.abs(to.x() - from.x()), Math.abs(to.y() - from.y())),
                "the distance between a gradient's points");
        return point(arena, to);
    }

    /** The position among the stops at a point, before any repeat; NaN where a radial gradient has none. */
    public static double position(Gradient gradient, double x, double y, boolean repeats) {
        return switch (gradient) {
            case Gradient.Linear line -> {
                Point from = line.from();
                Point to = line.to();
                double dx = to.x() - from.x();
                double dy = to.y() - from.y();
                yield dx == 0 && dy == 0 ? 0 : ((x - from.x()) * dx + (y - from.y()) * dy) / (dx * dx + dy * dy);
            }
            case Gradient.Conical cone -> {
                Point centre = cone.centre();
                double turns = -Math.atan2(y - centre.y(), x - centre.x()) / Math.TAU - cone.degrees() / 360;
                yield turns - Math.floor(turns);
            }
            case Gradient.Radial rings ->
                circleThrough(rings, x - rings.from().x(), y - rings.from().y(), repeats);
        };
    }

    /** The greatest t whose circle passes through the point: a root of a·t² - 2b·t + c. */
    private static double circleThrough(Gradient.Radial rings, double x, double y, boolean repeats) {
        double dx = rings.to().x() - rings.from().x();
        double dy = rings.to().y() - rings.from().y();
        double radius = rings.fromRadius();
        double growth = rings.toRadius() - radius;
        double a = dx * dx + dy * dy - growth * growth;
        double b = x * dx + y * dy + radius * growth;
        double c = x * x + y * y - radius * radius;
        double root = Math.copySign(Math.sqrt(b * b - a * c), a);
        for (int sign = 1; sign >= -1; sign -= 2) {
            double t = a == 0 ? c / (2 * b) : (b + sign * root) / a;
            if (repeats ? radius + t * growth >= 0 : t >= 0 && t <= 1) {
                return t;
            }
        }
        return Double.NaN;
    }
}
