package dev.spelunk.acceptance;

import dev.spelunk.fun.Seq;

/** A sequence with at least one element, of which each pass opens and releases what it needs. */
record Listing(String name, Seq<?> source, int slowness) implements Subject {
    @Override
    public void round() {
        if (source.take(1).count() == 0) {
            throw new IllegalStateException(name + " is empty");
        }
    }
}
