package dev.spelunk.screen;

/**
 * What one finger did, in the pixels of the frame that {@link Screen#draw} hands out.
 *
 * @param micros the time of the input event
 * @param phase whether it came, moved or left
 * @param id the same from its {@code DOWN} to its end, and shared with no other finger on any panel
 * @param x from the left, always within the frame
 * @param y from the top, always within the frame
 */
public record ScreenTouch(long micros, Phase phase, int id, int x, int y) {
    /** The steps in the life of a touch. It ends either lifted or cancelled. */
    public enum Phase {
        /** The finger has come. */
        DOWN,
        /** It has moved to another pixel. */
        MOVE,
        /** It was seen to leave the panel. */
        LIFTED,
        /** It ended unseen: the panel was unplugged, events were lost, or the picture was out of sight meanwhile. */
        CANCELLED
    }

    /** Whether the finger was seen to leave the panel, which is when a button is pressed. */
    public boolean isLifted() {
        return phase == Phase.LIFTED;
    }
}
