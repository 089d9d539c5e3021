package dev.spelunk.pixman.internal.outline;

import dev.spelunk.pixman.Box;

/** A shape or a text, as the share of each pixel that it covers. */
public interface Stencil {
    /** Takes the coverage, from 0 to 255, of neighbouring pixels in one row. */
    interface Spans {
        void add(int x, int y, byte[] coverage, int from, int length);
    }

    /** The pixels that it touches. */
    Box bounds();

    /** Gives each covered pixel of an area once. It may give uncovered pixels of that area too. */
    void paint(Box area, Spans spans);
}
