package dev.spelunk.evdev;

import static java.util.Objects.requireNonNull;

import dev.spelunk.evdev.internal.Library;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.fs.TextInput;
import dev.spelunk.libc.internal.call.Linking;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A file of input events: what evemu-record, evtest or {@code libinput record} prints, with whatever was pasted around
 * it, or this machine's {@code struct input_event}s as {@code cat} saves them from a device.
 * Each run streams the file from its start, on any thread, and nothing is held open between runs. A pipe waits
 * for its writer, can be run once, and stays open until then.
 *
 * <p>A fault in the file is a {@link RecordingException}, thrown after the events before it.
 */
public final class Recording implements EventSource {
    /** One pass over a file in one of the formats. */
    interface Pass {
        @Nullable
        InputEvent next() throws IOException;

        default Optional<DeviceDescription> description() {
            return Optional.empty();
        }

        /** What it has passed over so far, if anything. */
        default @Nullable RecordingException warning() {
            return null;
        }

        default int devices() {
            return 1;
        }

        default DeviceState state() {
            return DeviceState.NONE;
        }
    }

    private record Opened(Fd fd, Pass pass) {
        @Nullable
        InputEvent next() {
            try {
                return pass.next();
            } catch (IOException e) {
                throw unchecked(e);
            }
        }

        void close() {
            fd.close();
        }
    }

    private final Path path;
    private final Optional<DeviceDescription> description;
    private final DeviceState state;
    private final Supplier<Opened> opener;
    private final Origin origin;
    private final AtomicBoolean warned = new AtomicBoolean();
    private volatile Consumer<? super RecordingException> listener =
            warning -> System.getLogger("dev.spelunk.evdev").log(System.Logger.Level.WARNING, warning.getMessage());

    private Recording(Path path, Pass head, Supplier<Opened> opener) {
        this.path = path;
        this.description = head.description().map(DeviceDescription::asRecorded);
        this.state = head.state();
        this.opener = opener;
        this.origin = new Origin(path, description.orElse(null), state);
    }

    /** Reads a file's description, and leaves its events for later. */
    public static Recording read(Path path) {
        return read(path, 1, true);
    }

    /** The same for one device, counted from 1, of a file in which libinput has recorded several. */
    public static Recording read(Path path, int device) {
        if (device < 1) {
            throw new IllegalArgumentException("devices are counted from 1");
        }
        return read(path, device, false);
    }

    private static Recording read(Path path, int device, boolean only) {
        Library.load();
        Opened first = open(path, device);
        int devices = first.pass.devices();
        if (only ? devices > 1 : device > devices) {
            first.close();
            throw new RecordingException(path + ": choose a device from 1 to " + devices + " of this recording", false);
        }
        if (first.fd.stat().type() == FileType.FILE) {
            first.close();
            return new Recording(path, first.pass, () -> open(path, device));
        }
        AtomicBoolean used = new AtomicBoolean();
        return new Recording(path, first.pass, () -> {
            if (used.getAndSet(true)) {
                throw new IllegalStateException(path + " is not a file, so it can be read only once");
            }
            return first;
        });
    }

    private static Opened open(Path path, int device) {
        Fd fd = Fd.open(path);
        try {
            InputStream in = new BufferedInputStream(fd.asInputStream(), 64 * 1024);
            in.mark(Structs.SIZE);
            boolean raw = Structs.isEvent(in.readNBytes(Structs.SIZE));
            in.reset();
            // Only a name or a comment can hold what is not ASCII, and a stray byte there is no reason to refuse the
            // events.
            return new Opened(
                    fd,
                    raw
                            ? structs(in, path)
                            : TextFormats.open(TextInput.decode(in, CodingErrorAction.REPLACE), path, device));
        } catch (IOException | RuntimeException failure) {
            fd.close();
            throw unchecked(failure);
        }
    }

    private static Pass structs(InputStream in, Path path) {
        byte[] event = new byte[Structs.SIZE];
        AtomicLong number = new AtomicLong();
        return () -> {
            int size = in.readNBytes(event, 0, event.length);
            number.incrementAndGet();
            if (size > 0 && (size < event.length || !Structs.isEvent(event))) {
                throw new RecordingException(
                        path + ": event " + number
                                + (size < event.length ? " is cut off" : " is not a struct input_event"),
                        size < event.length);
            }
            return size == 0 ? null : Structs.event(event);
        };
    }

    static RuntimeException unchecked(Exception failure) {
        return switch (failure) {
            case IOException wrapper when wrapper.getCause() instanceof ErrnoException errno -> errno;
            case IOException other -> new UncheckedIOException(other);
            default -> Linking.unchecked(failure);
        };
    }

    /**
     * Says who is told, once, that kernel messages between the events of an evtest log were passed over. Without a listener,
     * that goes to {@link System.Logger}.
     */
    public void onWarning(Consumer<? super RecordingException> listener) {
        this.listener = requireNonNull(listener);
    }

    private @Nullable InputEvent next(Opened opened) {
        InputEvent event = opened.next();
        RecordingException warning = opened.pass.warning();
        if (event != null && warning != null && !warned.getAndSet(true)) {
            listener.accept(warning);
        }
        return event;
    }

    /** Whether the file describes its device. */
    public boolean hasDescription() {
        return description.isPresent();
    }

    /** The file's own description, or else one worked out by reading all of its events. */
    @Override
    public DeviceDescription description() {
        return description.orElseGet(this::inferDescription);
    }

    private DeviceDescription inferDescription() {
        DeviceDescription.Parts parts = new DeviceDescription.Parts();
        parts.name = "Recorded device";
        events().filter(event -> event.code() <= Names.maxCode(event.type())).forEach(event -> {
            parts.enable(event.type(), event.code());
            if (event.type() == Codes.EV_ABS) {
                parts.axes.computeIfPresent(event.code(), (_, seen) -> widened(seen, event));
            }
        });
        return new DeviceDescription(parts).asRecorded();
    }

    private AxisRange widened(AxisRange seen, InputEvent event) {
        try {
            return DeviceDescription.requireSane(
                    event.code(),
                    AxisRange.of(Math.min(seen.min(), event.value()), Math.max(seen.max(), event.value())));
        } catch (IllegalArgumentException wrong) {
            throw new RecordingException(
                    path + ": an event sets " + event.codeName() + " to " + event.value() + ", but "
                            + wrong.getMessage(),
                    false);
        }
    }

    /** The LEDs, switches and axes as they were when the recording began, as far as the file says. */
    public DeviceState initialState() {
        return state;
    }

    @Override
    public Query<InputEvent> events() {
        return InputEvent.SCHEMA.query(
                Seq.<Opened, InputEvent>using(opener, this::next, Opened::close).map(event -> event.from(origin)));
    }

    @Override
    public Seq<Touch> touches() {
        return TouchTracker.touches(events());
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
