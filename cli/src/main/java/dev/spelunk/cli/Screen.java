package dev.spelunk.cli;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.Terminal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What is known of the terminal that the output may go to. */
public final class Screen {
    private static final int USUAL_COLUMNS = 80;

    private Screen() {}

    public static boolean isTerminal() {
        return isTerminal(LibC.STDOUT_FILENO());
    }

    /** Whether a person watches, by systemd's rule: both outputs go to a terminal of some known kind. */
    public static boolean isWatched() {
        return !requireNonNullElse(System.getenv("TERM"), "dumb").equals("dumb")
                && isTerminal()
                && isTerminal(LibC.STDERR_FILENO());
    }

    /** The name of the file mostly tells, which spares linking a native call. */
    private static boolean isTerminal(int descriptor) {
        try {
            String file = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
            if (!file.startsWith("/dev/") || file.equals("/dev/null") || file.startsWith("/dev/pts/")) {
                return file.startsWith("/dev/pts/");
            }
        } catch (IOException noProc) {
            // The C library knows.
        }
        return LibC.isatty(descriptor) == 1;
    }

    public static int columns() {
        String given = requireNonNullElse(System.getenv("COLUMNS"), "");
        if (given.matches("[1-9]\\d{0,3}")) {
            return Integer.parseInt(given);
        } else if (!isTerminal()) {
            return USUAL_COLUMNS;
        }
        try (Fd terminal = Fd.duplicate(LibC.STDOUT_FILENO())) {
            int columns = Terminal.size(terminal).columns();
            return columns > 0 ? columns : USUAL_COLUMNS;
        }
    }

    /** A yes or no as systemd reads it; empty for anything else. */
    public static Optional<Boolean> truth(@Nullable String word) {
        return switch (word == null ? "" : word.toLowerCase(Locale.ROOT)) {
            case "1", "yes", "y", "true", "t", "on" -> Optional.of(true);
            case "0", "no", "n", "false", "f", "off" -> Optional.of(false);
            default -> Optional.empty();
        };
    }
}
