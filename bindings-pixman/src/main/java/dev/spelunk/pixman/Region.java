package dev.spelunk.pixman;

import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.internal.surface.Regions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An immutable set of pixels. It owns no native memory, and threads may share it. Whatever lies further than
 * 2<sup>30</sup> - 1 from the origin is cut off.
 */
public final class Region {
    /** No pixel. */
    public static final Region EMPTY = new Region(List.of());

    // In pixman's normal form, so that equal sets have equal lists.
    private final List<Box> boxes;

    private Region(List<Box> boxes) {
        this.boxes = boxes;
    }

    /** The pixels that are in any of the boxes. */
    public static Region of(Box... boxes) {
        return from(List.of(boxes));
    }

    /** The pixels that are in any of the boxes. */
    public static Region from(Iterable<Box> boxes) {
        return new Region(Regions.normalize(boxes, 0, 0));
    }

    /** The pixels that are in either. */
    public Region union(Region other) {
        return new Region(Regions.combine(Regions.Algebra.UNION, boxes, other.boxes));
    }

    /** The pixels that are in both. */
    public Region intersect(Region other) {
        return new Region(Regions.combine(Regions.Algebra.INTERSECT, boxes, other.boxes));
    }

    /** The pixels that are in this and not in the other. */
    public Region subtract(Region other) {
        return new Region(Regions.combine(Regions.Algebra.SUBTRACT, boxes, other.boxes));
    }

    /** The pixels that are in just one of the two. */
    public Region xor(Region other) {
        return subtract(other).union(other.subtract(this));
    }

    /** The same, moved. */
    public Region translate(int dx, int dy) {
        return new Region(Regions.normalize(boxes, dx, dy));
    }

    /** Whether it has this pixel. */
    public boolean contains(int x, int y) {
        return boxes().some(box -> box.contains(x, y));
    }

    /** Whether it has every pixel of the other. */
    public boolean contains(Region other) {
        return other.subtract(this).isEmpty();
    }

    /** Whether it has no pixel. */
    public boolean isEmpty() {
        return boxes.isEmpty();
    }

    /** The least box around it. */
    public Box bounds() {
        return boxes().reduce(Regions::around).orElse(new Box(0, 0, 0, 0));
    }

    /** Rectangles that make it up without overlap, in bands from the top and from left to right in each. */
    public Seq<Box> boxes() {
        return Seq.from(boxes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Region region && boxes.equals(region.boxes);
    }

    @Override
    public int hashCode() {
        return boxes.hashCode();
    }

    @Override
    public String toString() {
        return "Region" + boxes;
    }
}
