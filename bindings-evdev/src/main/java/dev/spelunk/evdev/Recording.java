package dev.spelunk.evdev;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.evdev.internal.Library;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Fd;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.LineNumberReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file of input events in evemu's text format. It holds nothing open between runs. */
public final class Recording {
    private static final Pattern EVENT =
            Pattern.compile("E: (\\d{1,12})\\.(\\d{6}) (\\p{XDigit}{4}) (\\p{XDigit}{4}) (-?\\d{1,9})\\s*(#.*)?");

    private final Path path;

    private Recording(Path path) {
        this.path = path;
    }

    /** The recording in a file. */
    public static Recording read(Path path) {
        Library.load();
        Fd.open(path).close();
        return new Recording(path);
    }

    /** The events, read from the file as they are asked for. */
    public Query<InputEvent> events() {
        Seq<InputEvent> events = () -> {
            Fd fd = Fd.open(path);
            LineNumberReader lines = new LineNumberReader(new InputStreamReader(fd.asInputStream(), UTF_8));
            return Seq.<Fd, InputEvent>using(() -> fd, _ -> next(lines), Fd::close)
                    .open();
        };
        return Query.of(events, InputEvent.FIELDS);
    }

    private @Nullable InputEvent next(LineNumberReader lines) {
        try {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                Matcher event = EVENT.matcher(line);
                if (event.matches()) {
                    return new InputEvent(
                            Instant.ofEpochSecond(
                                    Long.parseLong(event.group(1)), Long.parseLong(event.group(2)) * 1000),
                            Integer.parseInt(event.group(3), 16),
                            Integer.parseInt(event.group(4), 16),
                            Integer.parseInt(event.group(5)));
                } else if (line.startsWith("E:")) {
                    throw new IllegalArgumentException(path + ":" + lines.getLineNumber() + ": malformed event");
                }
            }
            return null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
