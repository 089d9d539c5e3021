// Prints: finger 8 UP at 300, 420
// Arguments: examples/recordings/pinch.events
import dev.spelunk.evdev.EventSource;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recording;

/** What each finger does, on a touchscreen, a touchpad or a recording of one. */
void main(String[] args) {
    Path path = Path.of(args[0]);
    if (Files.isRegularFile(path)) {
        show(Recording.read(path));
    } else {
        try (InputDevice device = InputDevice.open(path)) {
            show(device);
        }
    }
}

void show(EventSource source) {
    source.touches()
            .forEach(
                    touch ->
                            IO.println(
                                    "finger %d %s at %d, %d"
                                            .formatted(
                                                    touch.id(),
                                                    touch.phase(),
                                                    touch.x(),
                                                    touch.y())));
}
