package dev.spelunk.acceptance;

/** Something that takes a native resource and has to give it back. */
sealed interface Subject permits Owner, Listing {
    String name();

    /** By how much to divide the rounds of a soak. */
    int slowness();

    /** Opens it, stops early and closes it. */
    void round() throws Exception;
}
