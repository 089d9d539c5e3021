package dev.spelunk.evdev;

/** What an {@link InputWatcher} tells: of each device its arrival, then its events, then its removal. */
public sealed interface InputChange {
    /** The device. The watcher reads and closes it, and any other reader is refused. You may control it, or close it to hear no more of it. */
    InputDevice device();

    /**
     * A device was there at the start, or has come since.
     *
     * @param device open, and ready to be grabbed
     */
    record Arrived(InputDevice device) implements InputChange {}

    /**
     * A device has reported something.
     *
     * @param device where it comes from
     * @param event what it reported
     */
    record Reported(InputDevice device, InputEvent event) implements InputChange {}

    /**
     * A device is gone. Its keys and touches were released just before.
     *
     * @param device closed; it still knows its path and description
     */
    record Removed(InputDevice device) implements InputChange {}
}
