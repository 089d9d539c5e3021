package dev.spelunk.pixman;

/** A place in the plane. The centre of the top left pixel is (0.5, 0.5), and y grows downwards. */
public record Point(double x, double y) {}
