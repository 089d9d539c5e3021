// Prints: scanned: Ab-42
// Arguments: examples/recordings/scanner.evtest
import dev.spelunk.evdev.EventSource;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.KeyboardLayout;
import dev.spelunk.evdev.Recording;

/** The codes that a barcode or RFID reader types, from the device or a recording. */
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
    try (KeyboardLayout layout = KeyboardLayout.open("us")) {
        source.events().gather(layout.barcodes()).forEach(code -> IO.println("scanned: " + code));
    }
}
