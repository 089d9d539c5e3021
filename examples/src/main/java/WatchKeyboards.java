// Needs: uinput
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.InputChange;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.InputWatcher;
import dev.spelunk.evdev.Recording;

/** The keys of all keyboards, also of those that are plugged in later; or those of a recording. */
void main(String[] args) {
    if (args.length > 0) {
        Recording.read(Path.of(args[0])).events().forEach(this::show);
        return;
    }
    try (InputWatcher keyboards = InputWatcher.open("kinds == 'keyboard'")) {
        keyboards.feed().seq().forEach(this::show);
    }
}

void show(InputChange change) {
    switch (change) {
        case InputChange.Arrived(InputDevice device) ->
                IO.println("+ " + device.description().name());
        case InputChange.Reported(InputDevice _, InputEvent event) -> show(event);
        case InputChange.Removed(InputDevice device) ->
                IO.println("- " + device.description().name());
    }
}

void show(InputEvent event) {
    if (event.type() == Codes.EV_KEY && event.value() == 1) {
        IO.println(event.codeName());
    }
}
