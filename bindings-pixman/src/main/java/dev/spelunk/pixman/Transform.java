package dev.spelunk.pixman;

/**
 * A 3×3 matrix, by rows. It takes (x, y) to {@code ((xx·x + xy·y + x0) / w, (yx·x + yy·y + y0) / w)}, where {@code w} is
 * {@code wx·x + wy·y + w0}. Each method adds a step that comes after those already there.
 */
public record Transform(
        double xx, double xy, double x0, double yx, double yy, double y0, double wx, double wy, double w0) {
    /** Changes nothing. */
    public static final Transform IDENTITY = new Transform(1, 0, 0, 0, 1, 0, 0, 0, 1);

    /** Refuses an entry that is not finite, and a last row of zeros. */
    public Transform {
        for (double entry : new double[] {xx, xy, x0, yx, yy, y0, wx, wy, w0}) {
            if (!Double.isFinite(entry)) {
                throw new IllegalArgumentException("a transform's entries must be finite, not " + entry);
            }
        }
        if (wx == 0 && wy == 0 && w0 == 0) {
            throw new IllegalArgumentException("a transform's last row must not be all zero");
        }
    }

    /** Then moves. */
    public Transform translate(double dx, double dy) {
        return andThen(new Transform(1, 0, dx, 0, 1, dy, 0, 0, 1));
    }

    /** Then stretches from the origin. */
    public Transform scale(double sx, double sy) {
        return andThen(new Transform(sx, 0, 0, 0, sy, 0, 0, 0, 1));
    }

    /** Then turns about the origin; clockwise on the screen, for a positive angle. */
    public Transform rotate(double degrees) {
        double sin = Math.sin(Math.toRadians(degrees));
        double cos = Math.cos(Math.toRadians(degrees));
        return andThen(new Transform(cos, -sin, 0, sin, cos, 0, 0, 0, 1));
    }

    /** Then divides each point by {@code 1 + px·x + py·y}. */
    public Transform perspective(double px, double py) {
        return andThen(new Transform(1, 0, 0, 0, 1, 0, px, py, 1));
    }

    /** Composes: this, and then {@code next}. */
    public Transform andThen(Transform next) {
        return new Transform(
                next.xx * xx + next.xy * yx + next.x0 * wx,
                next.xx * xy + next.xy * yy + next.x0 * wy,
                next.xx * x0 + next.xy * y0 + next.x0 * w0,
                next.yx * xx + next.yy * yx + next.y0 * wx,
                next.yx * xy + next.yy * yy + next.y0 * wy,
                next.yx * x0 + next.yy * y0 + next.y0 * w0,
                next.wx * xx + next.wy * yx + next.w0 * wx,
                next.wx * xy + next.wy * yy + next.w0 * wy,
                next.wx * x0 + next.wy * y0 + next.w0 * w0);
    }

    /**
     * The transform that undoes this one.
     *
     * @throws ArithmeticException if there is none, because this one flattens the plane
     */
    public Transform invert() {
        double determinant = xx * (yy * w0 - y0 * wy) + xy * (y0 * wx - yx * w0) + x0 * (yx * wy - yy * wx);
        if (!Double.isFinite(1 / determinant)) {
            throw new ArithmeticException("the transform is singular, so it has no inverse");
        }
        return new Transform(
                (yy * w0 - y0 * wy) / determinant,
                (x0 * wy - xy * w0) / determinant,
                (xy * y0 - x0 * yy) / determinant,
                (y0 * wx - yx * w0) / determinant,
                (xx * w0 - x0 * wx) / determinant,
                (x0 * yx - xx * y0) / determinant,
                (yx * wy - yy * wx) / determinant,
                (xy * wx - xx * wy) / determinant,
                (xx * yy - xy * yx) / determinant);
    }

    /** Where a point goes. It is not finite for a point on the horizon. */
    public Point apply(double x, double y) {
        double w = wx * x + wy * y + w0;
        return new Point((xx * x + xy * y + x0) / w, (yx * x + yy * y + y0) / w);
    }

    /** Whether parallel lines stay parallel, that is, there is no perspective. */
    public boolean isAffine() {
        return wx == 0 && wy == 0;
    }
}
