package dev.spelunk.evdev;

/** A recording that cannot be read any further. The message names the file and the place. */
public final class RecordingException extends IllegalArgumentException {
    /** Whether the file just ends too soon. */
    private final boolean cutOff;

    RecordingException(String message, boolean cutOff) {
        super(message);
        this.cutOff = cutOff;
    }

    /** Whether the file ends in the middle of an event, as when its recorder was killed. All before that was read. */
    public boolean isCutOff() {
        return cutOff;
    }
}
