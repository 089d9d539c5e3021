// Needs: uinput
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.VirtualDevice;

/** Turns a keyboard's Caps Lock into Escape, until it is unplugged: grab, map, emit. */
void main(String[] args) {
    try (InputDevice keyboard = InputDevice.open(Path.of(args[0]));
            VirtualDevice copy =
                    VirtualDevice.create(
                            keyboard.description()
                                    .withName("Remapped keyboard")
                                    .with(Codes.EV_KEY, Codes.KEY_ESC)
                                    .without(Codes.EV_REP))) {
        if (keyboard.grabWhenIdle(Duration.ofSeconds(10))) {
            Thread.startVirtualThread(() -> passLedsBack(copy, keyboard));
            IO.println(copy.devnode());
            keyboard.events()
                    .map(
                            event ->
                                    event.is(Codes.EV_KEY, Codes.KEY_CAPSLOCK)
                                            ? event.withCode(Codes.KEY_ESC)
                                            : event)
                    .filter(event -> event.type() != Codes.EV_REP && event.type() != Codes.EV_LED)
                    .forEach(copy::emit);
        }
    }
}

/** The desktop lights the copy's LEDs, which nobody can see. */
void passLedsBack(VirtualDevice copy, InputDevice keyboard) {
    copy.feedback()
            .seq()
            .filter(event -> event.type() == Codes.EV_LED)
            .forEach(led -> keyboard.setLed(led.code(), led.value() != 0));
}
