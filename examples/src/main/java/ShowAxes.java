// Prints: ABS_X -100%
// Arguments: examples/recordings/gamepad.events
import dev.spelunk.evdev.AxisRange;
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.EventSource;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recording;

/** A gamepad's sticks from -100% to 100%, and its triggers from 0% to 100%. */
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
    Map<Integer, AxisRange> axes = source.description().axes();
    source.events()
            .filter(event -> event.type() == Codes.EV_ABS && axes.containsKey(event.code()))
            .forEach(
                    event -> {
                        AxisRange range = Objects.requireNonNull(axes.get(event.code()));
                        boolean trigger =
                                event.code() == Codes.ABS_Z || event.code() == Codes.ABS_RZ;
                        double value =
                                trigger
                                        ? range.fraction(event.value())
                                        : range.centered(event.value());
                        IO.println(event.codeName() + " " + Math.round(100 * value) + "%");
                    });
}
