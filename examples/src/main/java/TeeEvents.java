// Prints: {KEY_H=1, KEY_I=1, KEY_LEFTSHIFT=1}
// Arguments: cli/src/main/resources/dev/spelunk/cli/tour/typing.events
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.Recording;

/**
 * One pass over a recording feeds two consumers: one prints each key event, and one counts the
 * presses.
 */
void main(String[] args) {
    Map<String, Integer> presses = new TreeMap<>();
    Consumer<InputEvent> print = IO::println;
    Consumer<InputEvent> count =
            event -> presses.merge(event.codeName(), event.value() == 1 ? 1 : 0, Integer::sum);

    Recording.read(Path.of(args[0]))
            .events()
            .filter(event -> event.type() == Codes.EV_KEY)
            .tee(List.of(print, count));
    IO.println(presses);
}
