package dev.spelunk.evdev;

import static dev.spelunk.evdev.Lines.decimal;
import static dev.spelunk.evdev.Lines.shown;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads evemu's text, 1.0 to 1.3. The versions differ only in what they add (comments after a line, an axis's
 * resolution, the state of LEDs and switches), so one reader takes them all.
 */
final class EvemuReader implements Recording.Pass {
    /** A line of the format, or what is left of an event's. */
    static final Pattern OWN =
            Pattern.compile("^[NIPBALS]:|^E:(?! [A-Z][a-z]+ [a-z])|^[^#]*\\.\\d{6} \\p{XDigit}{4} \\p{XDigit}{4} ");

    private static final Pattern AXIS_NOTE =
            Pattern.compile("#\\s+(?:Event code (\\d{1,3}) \\((ABS_)?.*|Value +(-?\\d{1,9}))");
    private static final Pattern TIME = Pattern.compile("[0-9]{1,12}\\.[0-9]{6}");
    private static final int PADDED = 4;

    private final Lines lines;
    private final DeviceDescription.Parts parts = new DeviceDescription.Parts();
    private final Map<Integer, Integer> bytesSeen = new HashMap<>();
    private final Map<Integer, AxisRange> ranges = new HashMap<>();
    private final Set<Integer> leds = new HashSet<>();
    private final Set<Integer> switches = new HashSet<>();
    private int notedAxis = -1;
    private boolean described;
    private @Nullable String firstEvent;
    private boolean anyEvent;
    private boolean allPadded = true;
    private boolean allCommented = true;

    /** Reads up to the first event. */
    EvemuReader(Lines lines) throws IOException {
        this.lines = lines;
        String line = nextLine();
        for (; line != null && !line.startsWith("E:"); line = nextLine()) {
            try {
                describe(line);
            } catch (IllegalArgumentException wrong) {
                throw lines.broken(String.valueOf(wrong.getMessage()));
            }
            described = true;
        }
        if (!bytesSeen.containsKey(Codes.EV_ABS)) {
            // A recording that was written by hand may give the ranges of its axes without their bits.
            ranges.keySet().forEach(code -> parts.enable(Codes.EV_ABS, code));
        }
        parts.axes.replaceAll((code, none) -> ranges.getOrDefault(code, none));
        parts.values.keySet().retainAll(parts.axes.keySet());
        firstEvent = line;
        if (line == null && !described) {
            throw lines.nothingFound();
        }
    }

    @Override
    public Optional<DeviceDescription> description() {
        return described ? Optional.of(new DeviceDescription(parts)) : Optional.empty();
    }

    @Override
    public DeviceState state() {
        return new DeviceState(Set.of(), leds, switches, Map.of(), List.of());
    }

    private @Nullable String nextLine() throws IOException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            String content = Lines.content(line);
            if (content.isEmpty() || content.charAt(0) == '#') {
                note(content);
                continue;
            }
            if (!(described || anyEvent)
                    || OWN.matcher(content).find()
                    || (!lines.isTerminated() && content.matches("[NIPBALSE]"))) {
                return content;
            }
            lines.endAtForeignLine(OWN, "this is not a line of an evemu recording");
        }
        return null;
    }

    /** Only evemu-record's comments say where the axes stood. */
    private void note(String comment) {
        Matcher match = AXIS_NOTE.matcher(comment);
        if (!described && match.matches()) {
            if (match.group(3) == null) {
                notedAxis = match.group(2) == null ? -1 : Integer.parseInt(match.group(1));
            } else {
                parts.values.put(notedAxis, Integer.parseInt(match.group(3)));
            }
        }
    }

    private void describe(String line) {
        switch (line.substring(0, Math.min(2, line.length()))) {
            case "N:" -> parts.name = line.substring(2).strip();
            case "I:" -> {
                String[] ids = words(line, 4, 4);
                parts.ids = new DeviceIds(
                        hex(ids[0], 0xffff), hex(ids[1], 0xffff), hex(ids[2], 0xffff), hex(ids[3], 0xffff));
            }
            case "P:" -> mask(-1, words(line, Long.BYTES, Long.BYTES), Codes.INPUT_PROP_MAX, parts.properties::set);
            case "B:" -> {
                String[] words = words(line, 1 + Long.BYTES, 1 + Long.BYTES);
                int type = hex(words[0], Codes.EV_MAX);
                mask(
                        type,
                        Arrays.copyOfRange(words, 1, words.length),
                        Names.maxCode(type),
                        code -> parts.enable(type, code));
            }
            case "A:" -> {
                String[] words = words(line, 5, 6);
                int code = hex(words[0], Codes.ABS_MAX);
                AxisRange range = new AxisRange(
                        decimal(words[1]),
                        decimal(words[2]),
                        decimal(words[3]),
                        decimal(words[4]),
                        words.length > 5 ? decimal(words[5]) : 0);
                ranges.put(code, DeviceDescription.requireSane(code, range));
            }
            case "L:", "S:" -> {
                String[] words = words(line, 2, 2);
                int code = hex(words[0], line.startsWith("L") ? Codes.LED_MAX : Codes.SW_MAX);
                if (decimal(words[1]) != 0) {
                    (line.startsWith("L") ? leds : switches).add(code);
                }
            }
            default -> throw new IllegalArgumentException("this is not a line of an evemu recording: " + shown(line));
        }
    }

    /** Each line of a type goes on where its last one ended. Bits that a newer kernel defines are left out. */
    private void mask(int type, String[] bytes, int max, IntConsumer set) {
        int start = bytesSeen.getOrDefault(type, 0);
        bytesSeen.put(type, Math.min(start + bytes.length, Codes.KEY_CNT));
        for (int bit = 0; bit < bytes.length * Byte.SIZE; bit++) {
            if ((hex(bytes[bit / Byte.SIZE], 0xff) >> bit % Byte.SIZE & 1) != 0 && start * Byte.SIZE + bit <= max) {
                set.accept(start * Byte.SIZE + bit);
            }
        }
    }

    @Override
    public @Nullable InputEvent next() throws IOException {
        String line = firstEvent != null ? firstEvent : nextLine();
        firstEvent = null;
        if (line == null) {
            return null;
        }
        InputEvent event;
        String[] words;
        try {
            if (!line.startsWith("E:")) {
                throw new IllegalArgumentException("expected an event, not " + shown(line));
            }
            words = words(line, 4, 4);
            if (!TIME.matcher(words[0]).matches()) {
                throw new IllegalArgumentException("expected seconds with six decimals, not " + shown(words[0]));
            }
            event = new InputEvent(
                    Long.parseLong(words[0].replace(".", "")),
                    hex(words[1], 0xffff),
                    hex(words[2], 0xffff),
                    decimal(words[3]));
        } catch (IllegalArgumentException wrong) {
            throw lines.broken(String.valueOf(wrong.getMessage()));
        }
        // A last line without its newline may be whole, or may have lost digits. The lines before show what whole is.
        boolean padded = words[3].length() >= PADDED;
        boolean commented = line.indexOf('#') >= 0;
        boolean mayGoOn = event.type() != Codes.EV_SYN && event.type() != Codes.EV_KEY;
        if (!lines.isTerminated()
                && line.endsWith(words[3])
                && !commented
                && anyEvent
                && ((allPadded && !padded) || (allCommented && mayGoOn))) {
            throw lines.cutOff();
        }
        anyEvent = true;
        allPadded &= padded;
        allCommented &= commented;
        return event;
    }

    private static String[] words(String line, int least, int most) {
        int end = line.indexOf('#') < 0 ? line.length() : line.indexOf('#');
        List<String> words = new ArrayList<>();
        for (int start = 2, at = 2; at <= end; at++) {
            if (at == end || Lines.isSpace(line.charAt(at))) {
                if (at > start) {
                    words.add(line.substring(start, at));
                }
                start = at + 1;
            }
        }
        if (words.size() < least || words.size() > most) {
            throw new IllegalArgumentException(
                    "expected " + most + " numbers after " + line.substring(0, 2) + " and found " + words.size());
        }
        return words.toArray(String[]::new);
    }

    private static int hex(String word, int max) {
        boolean digits = word.length() <= PADDED;
        for (int i = 0; digits && i < word.length(); i++) {
            digits = HexFormat.isHexDigit(word.charAt(i));
        }
        if (!digits || HexFormat.fromHexDigits(word) > max) {
            throw new IllegalArgumentException(
                    "expected a hexadecimal number up to " + Integer.toHexString(max) + ", not " + shown(word));
        }
        return HexFormat.fromHexDigits(word);
    }
}
