package dev.spelunk.screen.internal.picture;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Transform;

/** How far a frame is turned clockwise on its panel. */
public enum Rotation {
    NONE(0),
    QUARTER(90),
    HALF(180),
    THREE_QUARTERS(270);

    private final int degrees;

    Rotation(int degrees) {
        this.degrees = degrees;
    }

    public static Rotation of(int degrees) {
        for (Rotation each : values()) {
            if (each.degrees == degrees) {
                return each;
            }
        }
        throw new IllegalArgumentException("a screen turns by 0, 90, 180 or 270 degrees, not " + degrees);
    }

    public int degrees() {
        return degrees;
    }

    public boolean isSideways() {
        return this == QUARTER || this == THREE_QUARTERS;
    }

    /** Takes a point of the panel to the frame, which has this size. */
    public Transform toFrame(int width, int height) {
        return switch (this) {
            case NONE -> Transform.IDENTITY;
            case QUARTER -> new Transform(0, 1, 0, -1, 0, height, 0, 0, 1);
            case HALF -> new Transform(-1, 0, width, 0, -1, height, 0, 0, 1);
            case THREE_QUARTERS -> new Transform(0, -1, width, 1, 0, 0, 0, 0, 1);
        };
    }

    /** Where a box inside the frame lies on the panel. */
    Box toPanel(Box box, Box frame) {
        int right = frame.width() - box.x() - box.width();
        int below = frame.height() - box.y() - box.height();
        return switch (this) {
            case NONE -> box;
            case QUARTER -> new Box(below, box.x(), box.height(), box.width());
            case HALF -> new Box(right, below, box.width(), box.height());
            case THREE_QUARTERS -> new Box(box.y(), right, box.height(), box.width());
        };
    }
}
