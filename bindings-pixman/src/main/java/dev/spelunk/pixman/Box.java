package dev.spelunk.pixman;

/** A rectangle of whole pixels. It may lie partly or wholly outside an image, which clips it. */
public record Box(int x, int y, int width, int height) {
    /** Refuses a negative size. */
    public Box {
        if (width < 0 || height < 0) {
            throw new IllegalArgumentException("a box cannot have a negative size: " + width + "x" + height);
        }
    }

    /** The first column to the right of the box. */
    public long right() {
        return (long) x + width;
    }

    /** The first row below the box. */
    public long bottom() {
        return (long) y + height;
    }

    /** Whether it has no pixel. */
    public boolean isEmpty() {
        return width == 0 || height == 0;
    }

    /** Whether it has this pixel. */
    public boolean contains(int column, int row) {
        return column >= x && column < right() && row >= y && row < bottom();
    }

    /** The part that the other has too, which may be empty. */
    public Box intersect(Box other) {
        int left = Math.max(x, other.x);
        int top = Math.max(y, other.y);
        return new Box(left, top, (int) Math.max(0, Math.min(right(), other.right()) - left), (int)
                Math.max(0, Math.min(bottom(), other.bottom()) - top));
    }
}
