package dev.spelunk.systemd.internal.journal.plan;

/** Where a pass begins. */
public sealed interface Start {
    /** At the oldest entry, or going backwards at the newest. */
    record Edge() implements Start {}

    /** At the entry that a cursor names, or just beyond it. If it is gone, at the next one. */
    record AtCursor(String cursor, boolean included) implements Start {}

    /** Where a search for a wall-clock time lands. */
    record Time(long micros) implements Start {}

    /** So many passing entries before the end. A query turns this into a cursor before it reads. */
    record Last(long count) implements Start {}
}
