package dev.spelunk.screen;

import dev.spelunk.pixman.Image;

/**
 * A size and rate at which an output can run. The size is the panel's own, before any rotation.
 *
 * @param width in pixels
 * @param height in pixels
 * @param hertz frames a second, to two decimals; 0 if the driver does not say
 */
public record ScreenMode(int width, int height, double hertz) {
    /** Refuses a size that no image can have, and a negative rate. */
    public ScreenMode {
        if (width < 1 || height < 1 || width > Image.MAX_SIDE || height > Image.MAX_SIDE) {
            throw new IllegalArgumentException(
                    "a screen has 1 to " + Image.MAX_SIDE + " pixels a side, not " + width + "x" + height);
        }
        if (!(hertz >= 0) || Double.isInfinite(hertz)) {
            throw new IllegalArgumentException("a screen cannot show " + hertz + " frames a second");
        }
        hertz = Math.round(hertz * 100) / 100.0;
    }

    /** As in {@code 1920x1080@59.94}. */
    @Override
    public String toString() {
        String rate = Double.toString(hertz).replaceFirst("\\.0$", "");
        return width + "x" + height + (hertz == 0 ? "" : "@" + rate);
    }
}
