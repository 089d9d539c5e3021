package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_LED;
import static dev.spelunk.evdev.Codes.EV_MSC;
import static dev.spelunk.evdev.Codes.EV_SW;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.INPUT_PROP_MAX;
import static dev.spelunk.evdev.Codes.MSC_RAW;
import static dev.spelunk.evdev.Codes.MSC_SCAN;
import static dev.spelunk.evdev.Codes.SYN_MT_REPORT;
import static dev.spelunk.evdev.Codes.SYN_REPORT;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what evtest prints, with or without its heading. */
final class EvtestReader implements Recording.Pass {
    private static final String EVENT_START = "Event: time";

    /** The terminal echoes what is typed, so an event's line may start with anything. */
    static final Pattern OWN = Pattern.compile(
            "^(Input driver version|Input device (ID|name):|Supported events:|Event (type|code) \\d|Event:)|"
                    + EVENT_START);

    private static final Pattern EVENT = Pattern.compile(EVENT_START + " (\\d{1,12})\\.(\\d{6}), (?:"
            + "type (\\d{1,5}) \\([^()]*+\\), code (\\d{1,5}) \\([^,]*\\), value (-?\\w++)"
            + "|[-+>]++ (SYN_\\w++|Report Sync|Config Sync) [-+<]++)");
    private static final Pattern IDS =
            Pattern.compile("Input device ID: bus 0x(\\w+) vendor 0x(\\w+) product 0x(\\w+) version 0x(\\w+)");
    private static final Pattern NAME = Pattern.compile("Input device name: \"(.*)\"");
    private static final Pattern ITEM =
            Pattern.compile("((?:Event|Repeat|Property) (?:type|code)) (\\d{1,5}) \\(.*\\)(?: state (\\d))?");
    private static final Pattern FIGURE = Pattern.compile("(Value|Min|Max|Fuzz|Flat|Resolution) +(-?\\d+)");
    private static final Pattern TITLE =
            Pattern.compile("Input driver version is .*|Supported events:|Key repeat handling:|Properties:");

    private static final Pattern KERNEL_MESSAGE = Pattern.compile("(<\\d>)?\\[ *+\\d++\\.\\d{6}]");

    private final Lines lines;
    private final DeviceDescription.Parts parts = new DeviceDescription.Parts();
    private final Map<Integer, Set<Integer>> on = new HashMap<>();
    private @Nullable RecordingException warning;
    private boolean described;
    private int type;
    private int code;

    /** Reads up to the first event. */
    EvtestReader(Lines lines) throws IOException {
        this.lines = lines;
        // Once the heading has ended, evtest may warn that the device is grabbed.
        boolean ended = false;
        for (String line = nextLine(); line != null; line = nextLine()) {
            if (line.contains("Event:")) {
                lines.putBack();
                return;
            }
            ended |= line.startsWith("Testing ...");
            try {
                if (!ended && !describe(line)) {
                    lines.endAtForeignLine(OWN, "this is not a line of evtest's heading");
                }
            } catch (RecordingException located) {
                throw located;
            } catch (IllegalArgumentException wrong) {
                throw lines.broken(String.valueOf(wrong.getMessage()));
            }
        }
    }

    private @Nullable String nextLine() throws IOException {
        String line;
        do {
            line = withoutKernelMessages();
        } while (line != null && Lines.content(line).isEmpty());
        return line == null ? null : Lines.content(line).replace('\u00a0', ' ');
    }

    /** On a serial console, the kernel writes its messages between evtest's lines, and even into the middle of one. */
    private @Nullable String withoutKernelMessages() throws IOException {
        String start = "";
        for (String line = lines.next(); line != null; line = lines.next()) {
            Matcher message = KERNEL_MESSAGE.matcher(line);
            if (line.indexOf('[') < 0 || !message.find() || line.indexOf(EVENT_START, message.end()) >= 0) {
                return start + line;
            }
            warning =
                    warning != null ? warning : lines.malformed("kernel messages are passed over, first on this line");
            start += line.substring(0, message.start());
            if (start.length() > Lines.MAX_LENGTH) {
                break;
            }
        }
        return start.isEmpty() ? null : start;
    }

    @Override
    public @Nullable RecordingException warning() {
        return warning;
    }

    private boolean describe(String line) {
        Matcher ids = IDS.matcher(line);
        Matcher name = NAME.matcher(line);
        Matcher item = ITEM.matcher(line);
        Matcher figure = FIGURE.matcher(line);
        if (ids.matches()) {
            parts.ids = new DeviceIds(hex(ids.group(1)), hex(ids.group(2)), hex(ids.group(3)), hex(ids.group(4)));
        } else if (name.matches()) {
            parts.name = name.group(1);
        } else if (item.matches()) {
            item(item.group(1), Lines.decimal(item.group(2)), "1".equals(item.group(3)));
        } else if (figure.matches()) {
            figure(figure.group(1), Lines.decimal(figure.group(2)));
        } else {
            return TITLE.matcher(line).matches();
        }
        return true;
    }

    /** Numbers that only a newer kernel defines are left out. */
    private void item(String kind, int number, boolean set) {
        if (kind.startsWith("Property")) {
            parts.properties.set(number, number <= INPUT_PROP_MAX);
        } else if (kind.endsWith("type")) {
            type = number;
            code = -1;
            described = true;
        } else {
            code = number;
            if (code <= Names.maxCode(type)) {
                parts.enable(type, code);
                if (set) {
                    on.computeIfAbsent(type, _ -> new HashSet<>()).add(code);
                }
            }
        }
    }

    private void figure(String name, int value) {
        AxisRange old = parts.axes.get(code);
        if (type != EV_ABS || old == null) {
            return;
        }
        if (name.equals("Value")) {
            parts.values.put(code, value);
        }
        AxisRange range = new AxisRange(
                name.equals("Min") ? value : old.min(),
                name.equals("Max") ? value : old.max(),
                name.equals("Fuzz") ? value : old.fuzz(),
                name.equals("Flat") ? value : old.flat(),
                name.equals("Resolution") ? value : old.resolution());
        parts.axes.put(code, DeviceDescription.requireSane(code, range));
    }

    private static int hex(String word) {
        try {
            return Integer.parseUnsignedInt(word, 16);
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("expected a hexadecimal number of 32 bits, not " + Lines.shown(word), e);
        }
    }

    @Override
    public Optional<DeviceDescription> description() {
        return described ? Optional.of(new DeviceDescription(parts)) : Optional.empty();
    }

    @Override
    public DeviceState state() {
        return new DeviceState(
                Set.of(), on.getOrDefault(EV_LED, Set.of()), on.getOrDefault(EV_SW, Set.of()), parts.values, List.of());
    }

    @Override
    public @Nullable InputEvent next() throws IOException {
        String line = nextLine();
        if (line == null) {
            return null;
        }
        Matcher match = EVENT.matcher(line).region(Math.max(0, line.indexOf(EVENT_START)), line.length());
        if (match.matches()) {
            try {
                return event(match);
            } catch (IllegalArgumentException wrong) {
                throw lines.broken(String.valueOf(wrong.getMessage()));
            }
        }
        if (OWN.matcher(line).find() || EVENT_START.startsWith(line)) {
            throw lines.broken("expected an event, not " + Lines.shown(line));
        }
        lines.endAtForeignLine(OWN, "expected an event");
        return null;
    }

    private InputEvent event(Matcher match) {
        long micros = Long.parseLong(match.group(1) + match.group(2));
        if (match.group(6) != null) {
            int sync = switch (match.group(6)) {
                case "Report Sync" -> SYN_REPORT;
                // Old releases call all the others so, and only this one was ever sent.
                case "Config Sync" -> SYN_MT_REPORT;
                default ->
                    EventCode.named(match.group(6))
                            .orElseThrow(() ->
                                    new IllegalArgumentException("no event is called " + Lines.shown(match.group(6))))
                            .code();
            };
            return new InputEvent(micros, EV_SYN, sync, 0);
        }
        InputEvent bare = InputEvent.of(micros, Lines.decimal(match.group(3)), Lines.decimal(match.group(4)), 0);
        boolean hex = bare.is(EV_MSC, MSC_SCAN) || bare.is(EV_MSC, MSC_RAW);
        return new InputEvent(
                micros, bare.type(), bare.code(), hex ? hex(match.group(5)) : Lines.decimal(match.group(5)));
    }
}
