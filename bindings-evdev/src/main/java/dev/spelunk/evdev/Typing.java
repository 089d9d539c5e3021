package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.KEY_CAPSLOCK;
import static dev.spelunk.evdev.Codes.KEY_CNT;
import static dev.spelunk.evdev.Codes.KEY_NUMLOCK;
import static dev.spelunk.evdev.Codes.LED_CAPSL;
import static dev.spelunk.evdev.Codes.LED_NUML;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_KEY_NoSymbol;

import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns one keyboard's events into text, a piece for each key that gives one. */
final class Typing implements Decoder<String>, AutoCloseable {
    private static final Map<Integer, Integer> LOCKS = Map.of(LED_CAPSL, KEY_CAPSLOCK, LED_NUML, KEY_NUMLOCK);

    private final Keymap keymap;
    private final Keymap.Keys keys;
    private Keymap.@Nullable Composer composer;

    Typing(Keymap keymap, DeviceState start) {
        this.keymap = keymap;
        keys = keymap.new Keys();
        LOCKS.forEach((led, key) -> {
            keys.set(key, start.leds().contains(led));
            keys.set(key, false);
        });
        start.keys().stream()
                .filter(key -> key >= 0 && key < KEY_CNT && !LOCKS.containsValue(key))
                .forEach(key -> keys.set(key, true));
    }

    @Override
    public void accept(InputEvent event, Consumer<String> out) {
        int key = event.code();
        if (event.type() != EV_KEY || key >= KEY_CNT) {
            return;
        }
        String text = event.value() == 1 || (event.value() == 2 && keymap.repeats(key)) ? press(key) : "";
        keys.set(key, event.value() != 0);
        if (!text.isEmpty()) {
            out.accept(text);
        }
    }

    @Override
    public void finish(Consumer<String> out) {
        close();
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
        keys.close();
        if (composer != null) {
            composer.close();
        }
    }
}
