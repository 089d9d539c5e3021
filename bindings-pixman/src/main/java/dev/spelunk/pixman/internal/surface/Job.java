package dev.spelunk.pixman.internal.surface;

import static java.util.Objects.requireNonNull;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import org.jspecify.annotations.Nullable;

/** What to composite, apart from the destination. */
public record Job(Operator operator, Input source, @Nullable Input mask, Box area, boolean parallel) {
    public static final Box EVERYWHERE = new Box(0, 0, Image.MAX_SIDE, Image.MAX_SIDE);

    /** An image and a point: for a source or mask, the one at the area's top left; for an alpha map, where it lies. */
    public record Input(Surface surface, int x, int y) {}

    public static Job of(Operator operator, Surface source, Box area) {
        return new Job(requireNonNull(operator), new Input(source, 0, 0), null, requireNonNull(area), false);
    }
}
