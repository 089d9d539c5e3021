package dev.spelunk.evdev;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.internal.own.Opening;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;

/**
 * Writes evemu's text, version 1.3, and has to be closed. Each event is passed on as it is written, so that a program
 * that is killed has lost none; that blocks as the file or stream does. Any thread may use it, one at a time.
 */
public final class Recorder implements AutoCloseable {
    private static final HexFormat HEX = HexFormat.of();

    private final OutputStream out;
    private volatile boolean closed;

    private Recorder(OutputStream out) {
        this.out = out;
    }

    /** Starts a recording in a new file. It never replaces one. */
    public static Recorder create(Path file, DeviceDescription description, DeviceState state) {
        String head = head(description, state);
        return start(Fd.open(file, OpenFlag.WRITE, OpenFlag.CREATE_NEW).asOutputStream(), head);
    }

    /** Starts a recording on a stream, which it then owns. Of the state, the format keeps LEDs and switches. */
    public static Recorder create(OutputStream out, DeviceDescription description, DeviceState state) {
        return start(requireNonNull(out), head(description, state));
    }

    private static Recorder start(OutputStream out, String head) {
        return Opening.setUp(new Recorder(out), recorder -> recorder.put(head));
    }

    private static String head(DeviceDescription description, DeviceState state) {
        // evemu's reader needs a name.
        String name = description.name().replaceAll("\\p{Cc}", " ").strip();
        StringBuilder text = new StringBuilder(
                "# EVEMU 1.3\nN: " + (name.isEmpty() ? "Unnamed device" : name) + "\nI: " + description.ids() + "\n");
        mask(text, "P:", description.properties(), Codes.INPUT_PROP_MAX);
        for (int type = 0; type < Codes.EV_CNT; type++) {
            List<Integer> codes = type == Codes.EV_SYN
                    ? List.of(Codes.SYN_REPORT, Codes.SYN_CONFIG, Codes.SYN_DROPPED)
                    : description.codes(type);
            mask(text, "B: " + HEX.toHexDigits((byte) type), codes, Names.maxCode(type));
        }
        description
                .axes()
                .forEach((code, range) -> text.append(String.format(
                        Locale.ROOT,
                        "A: %02x %d %d %d %d %d\n",
                        code,
                        range.min(),
                        range.max(),
                        range.fuzz(),
                        range.flat(),
                        range.resolution())));
        new TreeSet<>(state.leds()).forEach(code -> text.append("L: %02x 1\n".formatted(code)));
        new TreeSet<>(state.switches()).forEach(code -> text.append("S: %02x 1\n".formatted(code)));
        return text.toString();
    }

    private static void mask(StringBuilder text, String tag, List<Integer> set, int max) {
        BitSet bits = new BitSet();
        set.forEach(bits::set);
        for (int start = 0; start <= max; start += Long.SIZE) {
            byte[] bytes = Arrays.copyOf(bits.get(start, start + Long.SIZE).toByteArray(), Long.BYTES);
            text.append(tag)
                    .append(' ')
                    .append(HexFormat.ofDelimiter(" ").formatHex(bytes))
                    .append('\n');
        }
    }

    /** Adds an event, with its own time. */
    public void write(EventView event) {
        put(String.format(
                Locale.ROOT,
                "E: %s %04x %04x %04d\t# %s / %s\n",
                InputEvent.seconds(event.micros()),
                event.type(),
                event.code(),
                event.value(),
                event.typeName(),
                event.codeName()));
    }

    private void put(String text) {
        requireOpen();
        try {
            out.write(text.getBytes(UTF_8));
            out.flush();
        } catch (IOException e) {
            // Another thread may have closed it meanwhile.
            requireOpen();
            throw Recording.unchecked(e);
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the recorder is closed");
        }
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            try {
                out.close();
            } catch (IOException e) {
                throw Recording.unchecked(e);
            }
        }
    }
}
