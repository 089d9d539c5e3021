package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.KEY_CAPSLOCK;
import static dev.spelunk.evdev.Codes.KEY_CNT;
import static dev.spelunk.evdev.Codes.KEY_NUMLOCK;
import static dev.spelunk.evdev.Codes.LED_CAPSL;
import static dev.spelunk.evdev.Codes.LED_NUML;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_KEY_NoSymbol;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.SeqIterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One run of key events into text. */
final class Typing implements AutoCloseable {
    private static final Map<Integer, Integer> LOCKS = Map.of(LED_CAPSL, KEY_CAPSLOCK, LED_NUML, KEY_NUMLOCK);

    private final Keymap keymap;
    private final Keymap.Keys keys;
    private final SeqIterator<InputEvent> events;
    private Keymap.@Nullable Composer composer;

    Typing(Keymap keymap, DeviceState start, Seq<InputEvent> source) {
        this.keymap = keymap;
        keys = keymap.new Keys();
        LOCKS.forEach((led, key) -> {
            keys.set(key, start.leds().contains(led));
            keys.set(key, false);
        });
        start.keys().stream()
                .filter(key -> key >= 0 && key < KEY_CNT && !LOCKS.containsValue(key))
                .forEach(key -> keys.set(key, true));
        events = source.iterator();
    }

    /** The text of the next key that gives any, or null at the end. */
    @Nullable
    String next() {
        while (events.hasNext()) {
            String text = accept(events.next());
            if (!text.isEmpty()) {
                return text;
            }
        }
        return null;
    }

    private String accept(InputEvent event) {
        int key = event.code();
        if (event.type() != EV_KEY || key >= KEY_CNT) {
            return "";
        }
        String text = event.value() == 1 || (event.value() == 2 && keymap.repeats(key)) ? press(key) : "";
        keys.set(key, event.value() != 0);
        return text;
    }

    private String press(int key) {
        int symbol = keys.symbol(key);
        if (composer == null && Keymap.startsSequence(symbol)) {
            composer = keymap.new Composer();
        }
        String composed = composer == null || symbol == XKB_KEY_NoSymbol() ? null : composer.feed(symbol);
        return composed != null ? composed : keys.text(key);
    }

    @Override
    public void close() {
        events.close();
        keys.close();
        if (composer != null) {
            composer.close();
        }
    }
}
