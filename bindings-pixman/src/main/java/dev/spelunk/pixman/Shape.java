package dev.spelunk.pixman;

/** An outline for {@link Image#draw}. Its corners must be within ±32767, and less than 32767 apart. */
public sealed interface Shape {
    /** The inside of three corners, in any order. */
    record Triangle(Point a, Point b, Point c) implements Shape {}

    /** What lies between two rows, given with the x of each corner. It is empty unless {@code top} is above {@code bottom}. */
    record Trapezoid(double top, double topLeft, double topRight, double bottom, double bottomLeft, double bottomRight)
            implements Shape {}
}
