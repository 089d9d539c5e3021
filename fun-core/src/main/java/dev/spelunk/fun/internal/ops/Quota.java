package dev.spelunk.fun.internal.ops;

/** Counts down what {@code take} may pass on, and remembers whether it was the sink that stopped. */
public final class Quota {
    private long left;
    private boolean wanted = true;

    public Quota(long limit) {
        left = limit;
    }

    /** Takes the sink's answer to one element, and says whether to read another. */
    public boolean spend(boolean wantsMore) {
        wanted = wantsMore;
        return wantsMore && --left > 0;
    }

    public boolean wanted() {
        return wanted;
    }
}
