package dev.spelunk.screen;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.evdev.InputNode;
import dev.spelunk.evdev.Recording;
import dev.spelunk.screen.internal.picture.Rotation;
import dev.spelunk.screen.internal.touch.Calibration;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How to open a {@link Screen}. It is immutable: each method returns a changed copy.
 *
 * <p>The environment can move an unchanged program to another screen. {@code SPELUNK_SCREEN} names an {@link #output}
 * for a program that names none; as {@code memory:800x480} it puts any program {@link #inMemory}.
 * {@code SPELUNK_SCREEN_TOUCHES} and {@code SPELUNK_SCREEN_FRAMES} stand in for {@link #touchesFrom} and
 * {@link #saveFrames}.
 */
public final class ScreenOptions {
    private static final Pattern MEMORY = Pattern.compile("memory:(\\d{1,5})x(\\d{1,5})");

    @Nullable
    String output;

    @Nullable
    ScreenMode mode;

    @Nullable
    Rotation rotation;

    @Nullable
    ScreenMode memory;

    @Nullable
    Path frames;

    @Nullable
    Recording recording;

    @Nullable
    Calibration calibration;

    Predicate<? super InputNode> panels = _ -> true;

    private ScreenOptions() {}

    /** The first connected output, in its preferred mode, turned as its panel is mounted. */
    public static ScreenOptions defaults() {
        return new ScreenOptions();
    }

    /** Takes the first connected output with this {@linkplain ScreenOutput#name name}, connector or card, such as {@code HDMI-A-1}, {@code card1} or {@code fb0}. */
    public ScreenOptions output(String name) {
        return with(copy -> copy.output = requireNonNull(name));
    }

    /** Takes the output's first mode of this size, which is the panel's own, before any rotation. */
    public ScreenOptions mode(int width, int height) {
        return mode(new ScreenMode(width, height, 0));
    }

    /** Takes one of the output's {@linkplain ScreenOutput#modes modes}. A monitor that comes later and lacks it gets its preferred one. */
    public ScreenOptions mode(ScreenMode wanted) {
        return with(copy -> copy.mode = requireNonNull(wanted));
    }

    /** Turns the picture and the touches clockwise by 0, 90, 180 or 270 degrees, whatever the {@code panel orientation} is. */
    public ScreenOptions rotate(int degrees) {
        return with(copy -> copy.rotation = Rotation.of(degrees));
    }

    /**
     * Corrects all panels by this matrix instead of their {@code LIBINPUT_CALIBRATION_MATRIX}, and in its form: a touch at
     * x and y, each from 0 to 1, lies at {@code ax + by + c} and {@code dx + ey + f} of the display before its rotation.
     */
    public ScreenOptions calibration(double a, double b, double c, double d, double e, double f) {
        return with(copy -> copy.calibration = new Calibration(a, b, c, d, e, f));
    }

    /** Takes touches only from the panels that pass a test, for a machine with several screens. */
    public ScreenOptions panels(Predicate<? super InputNode> test) {
        return with(copy -> copy.panels = requireNonNull(test));
    }

    /** Uses a panel of this size in memory, and no device at all. Its only touches are those of {@link #touchesFrom}. */
    public ScreenOptions inMemory(int width, int height) {
        return with(copy -> copy.memory = new ScreenMode(width, height, 0));
    }

    /** Takes the touches from a recording instead of the panels. They keep their pauses, and then the feed ends. */
    public ScreenOptions touchesFrom(Recording touches) {
        return with(copy -> copy.recording = described(touches));
    }

    /**
     * Saves what a screen in memory shows after each change, as {@code frame-000001.png} and so on, in a folder that is
     * made if it is missing. It does nothing on a real display.
     */
    public ScreenOptions saveFrames(Path folder) {
        return with(copy -> copy.frames = requireNonNull(folder));
    }

    /** These options, completed by the environment's. */
    ScreenOptions inEnvironment() {
        String screen = variable("SPELUNK_SCREEN");
        String touches = variable("SPELUNK_SCREEN_TOUCHES");
        String folder = variable("SPELUNK_SCREEN_FRAMES");
        return with(copy -> {
            if (screen.startsWith("memory") && memory == null) {
                copy.memory = sizeIn(screen);
            } else if (!screen.isEmpty() && output == null) {
                copy.output = screen;
            }
            if (!touches.isEmpty() && recording == null) {
                copy.recording = described(Recording.read(Path.of(touches)));
            }
            if (!folder.isEmpty() && frames == null) {
                copy.frames = Path.of(folder);
            }
        });
    }

    private static String variable(String name) {
        return requireNonNullElse(System.getenv(name), "");
    }

    private static ScreenMode sizeIn(String screen) {
        Matcher size = MEMORY.matcher(screen);
        if (!size.matches()) {
            throw new IllegalArgumentException("SPELUNK_SCREEN is '" + screen + "'; give a size, as in memory:800x480");
        }
        return new ScreenMode(Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2)), 0);
    }

    private ScreenOptions with(Consumer<ScreenOptions> change) {
        ScreenOptions copy = new ScreenOptions();
        copy.output = output;
        copy.mode = mode;
        copy.rotation = rotation;
        copy.memory = memory;
        copy.frames = frames;
        copy.recording = recording;
        copy.calibration = calibration;
        copy.panels = panels;
        change.accept(copy);
        return copy;
    }

    private static Recording described(Recording touches) {
        if (!touches.hasDescription()) {
            throw new IllegalArgumentException(
                    touches
                            + " does not say how large its panel is: record it with 'spelunk record', or add an A: line for each axis");
        }
        return touches;
    }
}
