package dev.spelunk.pixman;

/** What a source shows beyond its edges, or a gradient beyond its stops. */
public enum Repeat {
    /** Nothing: it is transparent there. */
    NONE,
    /** The same again, like tiles. */
    NORMAL,
    /** The nearest edge, drawn out. */
    PAD,
    /** The same again, mirrored each time. */
    REFLECT
}
