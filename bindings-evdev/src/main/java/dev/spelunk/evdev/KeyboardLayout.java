package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.SYN_REPORT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.SeqIterator;
import java.lang.foreign.MemorySegment;
import java.text.Normalizer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns keys into text and text into keys, as a desktop with this layout would: with modifiers, locks, dead keys and
 * compose. It loads libxkbcommon. Any thread may use it, one at a time. A forgotten one is reclaimed.
 */
public final class KeyboardLayout implements AutoCloseable {
    /** Between the frames of typed text, so that a reader's buffer does not run over. */
    static final Duration PACE = Duration.ofMillis(2);

    private final String name;
    private final Keymap keymap;
    private @Nullable Spelling spelling;

    private KeyboardLayout(String name, Keymap keymap) {
        this.name = name;
        this.keymap = keymap;
    }

    /**
     * Opens a layout such as {@code de} or {@code us(intl)}, with any XKB options, such as {@code compose:menu}.
     *
     * @throws IllegalArgumentException if there is no such layout
     */
    public static KeyboardLayout open(String name, String... options) {
        return new KeyboardLayout(name, Keymap.open(requireNonNull(name), String.join(",", List.of(options))));
    }

    /** What is typed, a piece for each key that gives one. Enter is {@code \n}, and Backspace {@code \b}. */
    public Seq<String> text(EventSource source) {
        return text(source.events(), () -> startOf(source));
    }

    /** The same for any events, such as those that a timeout ends, given the locks and keys at their start. */
    public Seq<String> text(Seq<InputEvent> events, DeviceState start) {
        requireNonNull(start);
        return text(requireNonNull(events), () -> start);
    }

    private Seq<String> text(Seq<InputEvent> events, Supplier<DeviceState> start) {
        keymap.handle().requireOpen();
        return Seq.<Typing, String>using(() -> new Typing(keymap, start.get(), events), Typing::next, Typing::close);
    }

    private static DeviceState startOf(EventSource source) {
        return switch (source) {
            case InputDevice device -> device.stateAsRead();
            case Recording recording -> recording.initialState();
        };
    }

    /** The lines that are typed, with Backspace applied. Each comes at its Enter, and a last one without at the end. */
    public Seq<String> lines(EventSource source) {
        return lines(text(source));
    }

    /** The same for any events, such as those that a timeout ends, given the locks and keys at their start. */
    public Seq<String> lines(Seq<InputEvent> events, DeviceState start) {
        return lines(text(events, start));
    }

    private static Seq<String> lines(Seq<String> pieces) {
        return Seq.<SeqIterator<String>, String>using(pieces::iterator, KeyboardLayout::line, SeqIterator::close);
    }

    private static @Nullable String line(Iterator<String> pieces) {
        StringBuilder line = new StringBuilder();
        while (pieces.hasNext()) {
            String piece = pieces.next();
            if (piece.equals("\n")) {
                return line.toString();
            } else if (!piece.equals("\b")) {
                line.append(piece);
            } else if (!line.isEmpty()) {
                line.setLength(line.offsetByCodePoints(line.length(), -1));
            }
        }
        return line.isEmpty() ? null : line.toString();
    }

    /**
     * The events that type a text while Caps Lock is off, timed from zero. {@link VirtualDevice#type} sends them.
     *
     * @throws IllegalArgumentException that names the first character that the layout lacks
     */
    public List<InputEvent> keystrokes(String text) {
        keymap.handle().requireOpen();
        List<InputEvent> events = new ArrayList<>();
        // A letter with a combining accent is typed as the accented letter; all else stays as it is.
        Pattern.compile("\\X").matcher(text.replace("\r\n", "\n")).results().forEach(cluster -> {
            String whole = cluster.group().length() > 1
                    ? Normalizer.normalize(cluster.group(), Normalizer.Form.NFC)
                    : cluster.group();
            for (int character : whole.codePoints().toArray()) {
                for (Spelling.Chord chord : spell(character)) {
                    chord.keys().forEach(key -> addFrame(events, key, 1));
                    chord.keys().reversed().forEach(key -> addFrame(events, key, 0));
                }
            }
        });
        return Collections.unmodifiableList(events);
    }

    private List<Spelling.Chord> spell(int character) {
        if (spelling == null) {
            spelling = new Spelling(keymap);
        }
        List<Spelling.Chord> chords = spelling.of(Character.toString(character));
        if (chords == null) {
            throw new IllegalArgumentException("the layout %s cannot type U+%04X %s"
                    .formatted(name, character, requireNonNullElse(Character.getName(character), "(unassigned)")));
        }
        return chords;
    }

    private static void addFrame(List<InputEvent> events, int key, int value) {
        long micros = events.size() / 2 * TimeUnit.MICROSECONDS.convert(PACE);
        events.add(InputEvent.of(micros, EV_KEY, key, value));
        events.add(InputEvent.of(micros, EV_SYN, SYN_REPORT, 0));
    }

    /** The {@code struct xkb_keymap *}, while this is open and reachable. */
    public MemorySegment handle() {
        return keymap.handle().pointer();
    }

    @Override
    public void close() {
        keymap.close();
    }

    @Override
    public String toString() {
        return name;
    }
}
