package dev.spelunk.bench;

/**
 * One contestant's result for one round of a job.
 *
 * @param nanos the median time
 * @param allocated bytes of Java heap, or NaN where that was not measured
 * @param checksum sums up the data that it saw
 * @param cpuNanos the mean time on all cores together, or NaN where that was not measured
 */
public record Measurement(String label, double nanos, double allocated, long checksum, double cpuNanos) {
    /** One whose CPU time was not measured. */
    public Measurement(String label, double nanos, double allocated, long checksum) {
        this(label, nanos, allocated, checksum, Double.NaN);
    }

    /** The same for each of the {@code items} that one round handles. */
    public Measurement per(long items) {
        return new Measurement(label, nanos / items, allocated / items, checksum, cpuNanos / items);
    }
}
