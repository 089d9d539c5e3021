package dev.spelunk.screen;

/** Something that happened to a {@link Screen}. The screen has dealt with it already. */
public enum ScreenChange {
    /** The monitor was unplugged. Drawing goes on, unseen. */
    UNPLUGGED,
    /** A monitor was plugged in, and shows the picture. */
    PLUGGED,
    /** The frame has another size. It keeps the old picture at its top left, so draw all of it anew. */
    RESIZED,
    /** Another virtual terminal has the display. Drawing goes on, unseen. */
    SWITCHED_AWAY,
    /** The display is back from another virtual terminal. */
    SWITCHED_BACK
}
