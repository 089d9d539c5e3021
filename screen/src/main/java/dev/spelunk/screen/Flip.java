package dev.spelunk.screen;

/**
 * A frame that has reached the display.
 *
 * @param frame which call of {@link Screen#draw} it shows, counted from 1
 * @param nanos when, on the clock of {@link System#nanoTime()}
 */
public record Flip(long frame, long nanos) {}
