// Prints: EV_KEY KEY_H 1
// Arguments: cli/src/main/resources/dev/spelunk/cli/tour/typing.events
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.EventSource;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recording;

/** The first hundred events of a device or a recording that are neither EV_SYN nor EV_MSC. */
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
    source.events()
            .filter(event -> event.type() != Codes.EV_SYN && event.type() != Codes.EV_MSC)
            .take(100)
            .forEach(
                    event ->
                            IO.println(
                                    event.typeName()
                                            + " "
                                            + event.codeName()
                                            + " "
                                            + event.value()));
}
