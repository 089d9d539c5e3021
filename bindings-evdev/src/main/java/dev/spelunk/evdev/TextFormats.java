package dev.spelunk.evdev;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;

/** Finds where a recording starts in a text, and which program wrote it. */
final class TextFormats {
    private static final int MAX_LINES_BEFORE = 10_000;

    private TextFormats() {}

    static Recording.Pass open(Reader reader, Path file, int device) throws IOException {
        Lines lines = new Lines(reader, file);
        for (String line = lines.next(); line != null; line = lines.next()) {
            String content = Lines.content(line);
            if (lines.number() > MAX_LINES_BEFORE) {
                throw lines.malformed("no recording starts within the limit of " + MAX_LINES_BEFORE + " lines");
            } else if (content.startsWith("# EVEMU")
                    || EvemuReader.OWN.matcher(content).find()) {
                return new EvemuReader(lines.putBack());
            } else if (!content.startsWith("#")
                    && EvtestReader.OWN.matcher(content).find()) {
                return new EvtestReader(lines.putBack());
            } else if (LibinputText.START.matcher(content).find()) {
                return libinput(lines.putBack(), file, device);
            }
        }
        throw lines.nothingFound();
    }

    private static Recording.Pass libinput(Lines lines, Path file, int device) {
        try {
            return new LibinputReader(lines, device);
        } catch (NoClassDefFoundError missing) {
            throw new IllegalStateException(
                    file + " is a libinput recording: to read it, add the dependency org.yaml:snakeyaml", missing);
        }
    }
}
