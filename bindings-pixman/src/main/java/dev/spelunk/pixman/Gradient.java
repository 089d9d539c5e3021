package dev.spelunk.pixman;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.internal.surface.Gradients;
import java.util.List;

/** Colours that change across the plane. {@link Image#gradient} makes a source of one. Numbers must be within ±32767. */
public sealed interface Gradient {
    /** At least one stop, in order of position. */
    List<Stop> stops();

    /** A colour at a position from 0 to 1. Two stops at one position make a sharp edge. */
    record Stop(double position, Color color) {
        /** Refuses a position outside 0 to 1. */
        public Stop {
            requireNonNull(color);
            if (!(position >= 0 && position <= 1)) {
                throw new IllegalArgumentException("a stop's position is from 0 to 1, not " + position);
            }
        }
    }

    /** Along a line: position 0 is at {@code from}, and 1 at {@code to}. */
    record Linear(Point from, Point to, List<Stop> stops) implements Gradient {
        /** Refuses stops that are out of order. */
        public Linear {
            stops = Gradients.inOrder(stops);
        }
    }

    /** Through the circles between two: position 0 is on the first, and 1 on the second. */
    record Radial(Point from, double fromRadius, Point to, double toRadius, List<Stop> stops) implements Gradient {
        /** Refuses a negative radius, and stops that are out of order. */
        public Radial {
            stops = Gradients.inOrder(stops);
            if (fromRadius < 0 || toRadius < 0) {
                throw new IllegalArgumentException("a radius cannot be negative: " + Math.min(fromRadius, toRadius));
            }
        }
    }

    /** Around a centre, anticlockwise on the screen: position 0 is this many degrees from the right. */
    record Conical(Point centre, double degrees, List<Stop> stops) implements Gradient {
        /** Refuses stops that are out of order. */
        public Conical {
            stops = Gradients.inOrder(stops);
        }
    }

    /** Stops for these colours, evenly from 0 to 1. */
    static List<Stop> evenly(Color... colors) {
        return Seq.times(colors.length, i -> new Stop(i / Math.max(1.0, colors.length - 1), colors[i]))
                .toList();
    }
}
