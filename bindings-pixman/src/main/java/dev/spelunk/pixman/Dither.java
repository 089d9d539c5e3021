package dev.spelunk.pixman;

/** How a destination with few bits hides the steps between its colours. */
public enum Dither {
    /** It does not. */
    NONE,
    /** With a regular pattern of 8 by 8 pixels. */
    BAYER,
    /** With an even noise of 64 by 64 pixels. */
    BLUE_NOISE
}
