// Prints: lo 00:00:00:00:00:00
import dev.spelunk.udev.Udev;

/** Each network interface with its address. */
void main() {
    try (Udev udev = Udev.open()) {
        udev.devices()
                .where("subsystem == 'net'")
                .forEach(
                        device ->
                                IO.println(
                                        device.sysname()
                                                + " "
                                                + device.attributes().text("address").orElse("")));
    }
}
