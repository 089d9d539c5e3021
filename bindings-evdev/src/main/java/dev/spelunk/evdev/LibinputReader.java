package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.INPUT_PROP_MAX;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/** Streams one device out of the YAML of {@code libinput record}. Only this class needs SnakeYAML. */
final class LibinputReader implements Recording.Pass {
    private final Lines lines;
    private final LibinputText text;
    private final Parser parser;
    private final long firstLine;
    private final DeviceDescription.Parts parts = new DeviceDescription.Parts();
    private long line;
    private int devices = 1;
    private boolean inEvents;
    private boolean inEntry;
    private boolean inFrame;

    /** Reads up to the first event of a device, counted from 1. */
    LibinputReader(Lines lines, int device) {
        this.lines = lines;
        firstLine = lines.number();
        text = new LibinputText(lines);
        LoaderOptions options = new LoaderOptions();
        options.setCodePointLimit(Integer.MAX_VALUE);
        parser = new ParserImpl(new StreamReader(text), options);
        located(() -> {
            take();
            take();
            enter(Event.ID.MappingStart);
            for (String key = key(); !"devices".equals(key); key = key()) {
                if (key == null) {
                    throw new IllegalArgumentException("the recording has no devices");
                } else if (key.equals("ndevices")) {
                    devices = number();
                } else {
                    skip();
                }
            }
            enter(Event.ID.SequenceStart);
            for (int i = 1; more(); i++) {
                if (i == device) {
                    readDevice();
                    return null;
                }
                skip();
            }
            throw new IllegalArgumentException("the recording has no device " + device);
        });
    }

    private void readDevice() {
        enter(Event.ID.MappingStart);
        for (String key = key(); key != null; key = key()) {
            if (key.equals("events")) {
                inEvents = enterUnlessEmpty(Event.ID.SequenceStart);
                return;
            } else if (key.equals("evdev")) {
                eachKey(this::describe);
            } else {
                skip();
            }
        }
    }

    /** Numbers that only a newer kernel defines are left out. */
    private void describe(String key) {
        switch (key) {
            case "name" -> parts.name = scalar();
            case "id" -> {
                List<Integer> ids = numbers(4);
                parts.ids = new DeviceIds(ids.get(0), ids.get(1), ids.get(2), ids.get(3));
            }
            case "codes" ->
                eachKey(name -> {
                    int type = Lines.decimal(name);
                    numbers(-1).stream()
                            .filter(code -> code >= 0 && code <= Names.maxCode(type))
                            .forEach(code -> parts.enable(type, code));
                });
            case "absinfo" ->
                eachKey(name -> {
                    List<Integer> all = numbers(5);
                    parts.axes.computeIfPresent(
                            Lines.decimal(name),
                            (code, _) -> DeviceDescription.requireSane(
                                    code, new AxisRange(all.get(0), all.get(1), all.get(2), all.get(3), all.get(4))));
                });
            case "properties" ->
                numbers(-1).stream()
                        .filter(property -> property >= 0 && property <= INPUT_PROP_MAX)
                        .forEach(parts.properties::set);
            default -> skip();
        }
    }

    @Override
    public int devices() {
        return devices;
    }

    @Override
    public Optional<DeviceDescription> description() {
        return Optional.of(new DeviceDescription(parts));
    }

    @Override
    public @Nullable InputEvent next() {
        return located(this::advance);
    }

    /** The events are a list of entries, and an entry's key {@code evdev} has a frame. */
    private @Nullable InputEvent advance() {
        while (inEvents) {
            if (inFrame) {
                inFrame = more();
                if (inFrame) {
                    return event();
                }
            } else if (inEntry) {
                String key = key();
                inEntry = key != null;
                if ("evdev".equals(key)) {
                    inFrame = enterUnlessEmpty(Event.ID.SequenceStart);
                } else if (inEntry) {
                    skip();
                }
            } else {
                inEvents = more();
                inEntry = inEvents && enterUnlessEmpty(Event.ID.MappingStart);
            }
        }
        text.check();
        return null;
    }

    private InputEvent event() {
        List<Integer> all = numbers(5);
        if (all.get(0) < 0 || all.get(1) < 0 || all.get(1) >= InputEvent.MICROS_PER_SECOND) {
            throw new IllegalArgumentException("expected seconds and microseconds, not " + all.subList(0, 2));
        }
        InputEvent bare =
                InputEvent.of(all.get(0) * InputEvent.MICROS_PER_SECOND + all.get(1), all.get(2), all.get(3), 0);
        return new InputEvent(bare.micros(), bare.type(), bare.code(), all.get(4));
    }

    private @Nullable InputEvent located(Supplier<@Nullable InputEvent> step) {
        try {
            return step.get();
        } catch (RecordingException located) {
            throw located;
        } catch (YAMLException | IllegalArgumentException wrong) {
            if (wrong.getCause() instanceof IOException unreadable) {
                throw Recording.unchecked(unreadable);
            }
            text.check();
            String problem = wrong.getMessage();
            if (wrong instanceof MarkedYAMLException marked) {
                problem = marked.getProblem();
                boolean inList = String.valueOf(marked.getContext()).contains("flow");
                line = (inList ? marked.getContextMark() : marked.getProblemMark()).getLine();
            }
            throw lines.brokenAt(firstLine + line, String.valueOf(problem));
        }
    }

    private Event take() {
        Event event = parser.getEvent();
        text.parsed();
        line = event.getStartMark().getLine();
        return event;
    }

    /** Whether the list or map goes on. If not, it is left. */
    private boolean more() {
        boolean more = !(parser.peekEvent() instanceof CollectionEndEvent);
        if (!more) {
            take();
        }
        return more;
    }

    private @Nullable String key() {
        return more() ? scalar() : null;
    }

    private void eachKey(Consumer<String> readValue) {
        if (enterUnlessEmpty(Event.ID.MappingStart)) {
            for (String key = key(); key != null; key = key()) {
                readValue.accept(key);
            }
        }
    }

    private void enter(Event.ID kind) {
        if (!enterUnlessEmpty(kind)) {
            throw new IllegalArgumentException("something is missing after this");
        }
    }

    private boolean enterUnlessEmpty(Event.ID kind) {
        Event event = take();
        if (!event.is(kind)
                && !(event instanceof ScalarEvent scalar && scalar.getValue().isEmpty())) {
            throw new IllegalArgumentException(kind == Event.ID.SequenceStart ? "expected a list" : "expected a key");
        }
        return event.is(kind);
    }

    private void skip() {
        int depth = 0;
        do {
            Event event = take();
            depth += event instanceof CollectionStartEvent ? 1 : event instanceof CollectionEndEvent ? -1 : 0;
        } while (depth > 0);
    }

    private String scalar() {
        if (take() instanceof ScalarEvent scalar) {
            return scalar.getValue();
        }
        throw new IllegalArgumentException("expected a single value");
    }

    private int number() {
        return Lines.decimal(scalar());
    }

    /** A list of so many numbers, or with -1 of any. */
    private List<Integer> numbers(int count) {
        List<Integer> numbers = new ArrayList<>();
        for (boolean any = enterUnlessEmpty(Event.ID.SequenceStart); any && more(); ) {
            numbers.add(number());
        }
        if (count >= 0 && numbers.size() != count) {
            throw new IllegalArgumentException("expected " + count + " numbers and found " + numbers.size());
        }
        return numbers;
    }
}
