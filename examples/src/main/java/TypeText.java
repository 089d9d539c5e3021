// Needs: uinput
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.KeyboardLayout;
import dev.spelunk.evdev.VirtualDevice;

/** Types each line of its input on a virtual keyboard, for a desktop with the given layout. */
void main(String[] args) {
    try (KeyboardLayout layout = KeyboardLayout.open(args[0]);
            VirtualDevice keyboard = VirtualDevice.create(DeviceDescription.keyboard("Typist"))) {
        IO.println(keyboard.devnode());
        for (String line = IO.readln(); line != null; line = IO.readln()) {
            keyboard.type(line + "\n", layout);
        }
    }
}
