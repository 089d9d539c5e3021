package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.KEY_COMPOSE;
import static dev.spelunk.evdev.Codes.KEY_ESC;
import static dev.spelunk.evdev.Codes.KEY_KPDOT;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_KEY_ISO_Level3_Shift;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_KEY_ISO_Level5_Shift;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_KEY_Shift_L;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The way back from text to keys, found by trying the keys of a keymap. */
final class Spelling {
    /** The keys that a layout can put characters on. The kernel has no name for 84, which XKB uses for itself. */
    static final List<Integer> KEYS = IntStream.rangeClosed(KEY_ESC, KEY_COMPOSE)
            .filter(key -> key != KEY_KPDOT + 1)
            .boxed()
            .toList();

    private static final int LONGEST_SEQUENCE = 4;

    /** The symbol that some keys give when they are held down in this order. */
    record Chord(List<Integer> keys, int symbol) {}

    private final Keymap keymap;
    private final Map<Integer, Chord> chords = new LinkedHashMap<>();
    private final Map<String, List<Chord>> ways = new HashMap<>();

    /** The sequences that have begun and are not yet tried further. */
    private List<List<Chord>> begun;

    Spelling(Keymap keymap) {
        this.keymap = keymap;
        List<Integer> shift = modifier(XKB_KEY_Shift_L());
        List<Integer> third = modifier(XKB_KEY_ISO_Level3_Shift());
        List<Integer> fifth = modifier(XKB_KEY_ISO_Level5_Shift());
        for (List<Integer> level : List.of(List.<Integer>of(), third, fifth, joined(fifth, third))) {
            for (int key : KEYS) {
                learn(level, key);
                learn(joined(shift, level), key);
            }
        }
        begun = chords.values().stream()
                .filter(chord -> Keymap.startsSequence(chord.symbol))
                .map(List::of)
                .toList();
    }

    private List<Integer> modifier(int symbol) {
        try (Keymap.Keys keys = keymap.new Keys()) {
            return KEYS.reversed().stream()
                    .filter(key -> keys.symbol(key) == symbol)
                    .limit(1)
                    .toList();
        }
    }

    private static <T> List<T> joined(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private void learn(List<Integer> held, int key) {
        try (Keymap.Keys keys = keymap.new Keys()) {
            held.forEach(modifier -> keys.set(modifier, true));
            Chord chord = new Chord(joined(held, List.of(key)), keys.symbol(key));
            // What the keypad gives depends on Num Lock.
            if (!held.contains(key) && !Keymap.symbolName(chord.symbol).startsWith("KP_")) {
                chords.putIfAbsent(chord.symbol, chord);
                ways.putIfAbsent(keys.text(key), List.of(chord));
            }
        }
    }

    /** The shortest way to type a character, or null. */
    @Nullable
    List<Chord> of(String character) {
        while (!ways.containsKey(character) && !begun.isEmpty()) {
            tryLongerSequences();
        }
        return ways.get(character);
    }

    private void tryLongerSequences() {
        List<List<Chord>> longer = new ArrayList<>();
        try (Keymap.Composer composer = keymap.new Composer()) {
            for (List<Chord> start : begun) {
                for (Chord last : chords.values()) {
                    composer.reset();
                    start.forEach(chord -> composer.feed(chord.symbol));
                    String text = composer.feed(last.symbol);
                    if (text != null && !text.isEmpty()) {
                        ways.putIfAbsent(text, joined(start, List.of(last)));
                    } else if (text != null && composer.isComposing() && start.size() + 1 < LONGEST_SEQUENCE) {
                        longer.add(joined(start, List.of(last)));
                    }
                }
            }
        }
        begun = longer;
    }
}
