package dev.spelunk.cli.render;

import static java.util.Objects.requireNonNull;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.UsageException;
import dev.spelunk.libc.Feed;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.screen.Screen;
import dev.spelunk.screen.ScreenChange;
import dev.spelunk.screen.ScreenOptions;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that put a scene on a display, as a mixin. */
final class Showing {
    private static final Pattern SIZE = Pattern.compile("([1-9]\\d{0,3})x([1-9]\\d{0,3})");
    private static final Pattern TIME = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?)(ms|s|min|h|)");
    private static final Map<String, Integer> MILLISECONDS =
            Map.of("ms", 1, "s", 1000, "", 1000, "min", 60_000, "h", 3_600_000);

    @Option(names = "--screen", description = "Show the scene on a display, until Ctrl-C.")
    boolean screen;

    @Option(names = "--on", paramLabel = "OUTPUT", description = "The display, as 'spelunk screens' names it.")
    @Nullable
    String output;

    @Option(names = "--mode", paramLabel = "WxH", description = "Its mode, instead of the preferred one.")
    @Nullable
    String mode;

    @Option(
            names = "--rotate",
            paramLabel = "DEGREES",
            description = "Turn the picture clockwise by 0, 90, 180 or 270.")
    @Nullable
    Integer degrees;

    @Option(names = "--for", paramLabel = "TIME", description = "End after this long, such as 10s or 2min.")
    @Nullable
    String time;

    boolean isWanted() {
        if (!screen && (output != null || mode != null || degrees != null || time != null)) {
            throw new UsageException("--on, --mode, --rotate and --for go with --screen");
        }
        return screen;
    }

    void show(Scene scene, Output out) {
        ScreenOptions options = options();
        Duration length = length();
        try (Image picture = Image.create(PixelFormat.A8R8G8B8, scene.width(), scene.height())) {
            scene.painter().accept(picture);
            try (Screen display = Screen.open(options)) {
                display.draw(frame -> centre(picture, frame));
                out.println("showing " + scene.name() + " on " + display.name() + " in " + display.mode());
                out.flush();
                Feed<ScreenChange> resizes = display.changes().filter(ScreenChange.RESIZED::equals);
                long start = System.nanoTime();
                while (resizes.next(length.minusNanos(System.nanoTime() - start))
                        .isPresent()) {
                    display.draw(frame -> centre(picture, frame));
                }
            }
        }
    }

    /** A picture that is too large is shrunk; any other is shown pixel for pixel. */
    private static void centre(Image picture, Image frame) {
        if (picture.width() > frame.width() || picture.height() > frame.height()) {
            try (Image smaller = picture.resizeToFit(frame.width(), frame.height())) {
                centre(smaller, frame);
            }
            return;
        }
        frame.fill(Color.BLACK);
        frame.composite(
                Operator.OVER,
                picture,
                new Box(
                        (frame.width() - picture.width()) / 2,
                        (frame.height() - picture.height()) / 2,
                        picture.width(),
                        picture.height()));
    }

    private ScreenOptions options() {
        ScreenOptions options = output == null
                ? ScreenOptions.defaults()
                : ScreenOptions.defaults().output(output);
        if (mode != null) {
            Matcher size = SIZE.matcher(mode);
            if (!size.matches()) {
                throw new UsageException("--mode takes a size, such as 1280x720");
            }
            options = options.mode(Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2)));
        }
        try {
            return degrees == null ? options : options.rotate(degrees);
        } catch (IllegalArgumentException wrong) {
            throw new UsageException("--rotate: " + wrong.getMessage());
        }
    }

    private Duration length() {
        if (time == null) {
            return Duration.ofSeconds(Long.MAX_VALUE);
        }
        Matcher parts = TIME.matcher(time);
        if (!parts.matches()) {
            throw new UsageException("--for takes a time, such as 500ms, 10s, 2min or 1h");
        }
        return Duration.ofMillis(
                (long) (Double.parseDouble(parts.group(1)) * requireNonNull(MILLISECONDS.get(parts.group(2)))));
    }
}
