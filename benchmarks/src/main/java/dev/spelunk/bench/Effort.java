package dev.spelunk.bench;

/** How long to measure. */
public enum Effort {
    /** Everything once, on small inputs, to prove that it still runs and that the checksums agree. */
    ONCE(0, 0, 0, 0),
    QUICK(1, 3, 5, 300),
    FULL(2, 3, 5, 500);

    final int forks;
    final int warmups;
    final int iterations;
    final int millis;

    Effort(int forks, int warmups, int iterations, int millis) {
        this.forks = forks;
        this.warmups = warmups;
        this.iterations = iterations;
        this.millis = millis;
    }

    double seconds() {
        return forks * iterations * millis / 1000.0;
    }
}
