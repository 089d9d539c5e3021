package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.SYN_REPORT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.own.Scoped;
import java.lang.foreign.MemorySegment;
import java.text.Normalizer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Gatherer;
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
        return decode(source.events(), Origin::stateToStartFrom, (typing, _) -> typing);
    }

    /** The same for any events, such as those that a timeout ends, given the locks and keys at their start. */
    public Seq<String> text(Seq<InputEvent> events, DeviceState start) {
        requireNonNull(start);
        return decode(events, _ -> start, (typing, _) -> typing);
    }

    /** The same as a gatherer, for any sequence or feed of events. Each device has its own modifiers and locks. */
    public Gatherer<InputEvent, ?, String> text() {
        return perDevice((typing, _) -> typing);
    }

    /**
     * The lines that a person types, with Backspace and auto-repeat applied. Each comes at its Enter. A last one without
     * comes at the end, unless the device was unplugged. For a scanner, use {@link #barcodes()}.
     */
    public Seq<String> lines(EventSource source) {
        return decode(source.events(), Origin::stateToStartFrom, KeyboardLayout::typedLines);
    }

    /** The same for any events, such as those that a timeout ends, given the locks and keys at their start. */
    public Seq<String> lines(Seq<InputEvent> events, DeviceState start) {
        requireNonNull(start);
        return decode(events, _ -> start, KeyboardLayout::typedLines);
    }

    /** The same as a gatherer, for any sequence or feed of events. Each device has a line of its own. */
    public Gatherer<InputEvent, ?, String> lines() {
        return perDevice(KeyboardLayout::typedLines);
    }

    /**
     * A gatherer of the codes that barcode or RFID readers type, each up to its Enter. It ignores auto-repeat, which starts
     * when a key's release is late. It leaves out a code that is empty, that never got its Enter, or of which the kernel
     * lost events. Each device has a code of its own.
     */
    public Gatherer<InputEvent, ?, String> barcodes() {
        return perDevice((typing, first) -> new TypedLines(typing, first, true));
    }

    private static Decoder<String> typedLines(Typing typing, InputEvent first) {
        return new TypedLines(typing, first, false);
    }

    private Gatherer<InputEvent, ?, String> perDevice(BiFunction<Typing, InputEvent, Decoder<String>> decoder) {
        keymap.handle().requireOpen();
        return Decoder.perDevice(first -> decoder.apply(new Typing(keymap, Origin.stateToStartFrom(first)), first));
    }

    /** A gatherer does not hear of an early stop, so the run itself frees the state of the keys. */
    private Seq<String> decode(
            Seq<InputEvent> events,
            Function<InputEvent, DeviceState> start,
            BiFunction<Typing, InputEvent, Decoder<String>> decoder) {
        requireNonNull(events);
        keymap.handle().requireOpen();
        return Scoped.<List<Typing>, String>seq(
                () -> {
                    keymap.handle().requireOpen();
                    return new ArrayList<>();
                },
                opened -> events.gather(Decoder.<String>single(first -> {
                    opened.add(new Typing(keymap, start.apply(first)));
                    return decoder.apply(opened.getLast(), first);
                })),
                opened -> opened.forEach(Typing::close));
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
