// Needs: a screen
import dev.spelunk.evdev.InputChange;
import dev.spelunk.evdev.InputWatcher;
import dev.spelunk.evdev.KeyboardLayout;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.event.TimerFd;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Typeface;
import dev.spelunk.screen.Screen;
import dev.spelunk.screen.ScreenTouch;
import java.awt.Font;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;

/**
 * A parcel desk on the machine's display: a clock, the last barcode that was scanned, and three
 * buttons.
 */
public final class Kiosk {
    private static final List<String> BUTTONS = List.of("Pick up", "Drop off", "Help");
    private static final Color GROUND = Color.rgb(0x14213d);
    private static final Color BUTTON = Color.rgb(0x2a6f97);
    private static final Color PRESSED = Color.rgb(0xe07a1f);

    private final Screen screen;
    private final Typeface type;
    private String barcode = "Scan a parcel";
    private int chosen = -1;

    private Kiosk(Screen screen, Typeface type) {
        this.screen = screen;
        this.type = type;
    }

    public static void main(String[] args) {
        try (Screen screen = Screen.open();
                Typeface type =
                        Typeface.of(new Font(Font.SANS_SERIF, Font.BOLD, screen.width() / 24));
                TimerFd seconds = TimerFd.every(Duration.ofSeconds(1));
                KeyboardLayout layout = KeyboardLayout.open("us");
                InputWatcher scanners =
                        InputWatcher.open(
                                node -> node.name().matches("(?i).*(scanner|barcode).*"))) {
            Kiosk kiosk = new Kiosk(screen, type);
            Feed<ScreenTouch> touches = screen.touches();
            Feed<String> barcodes = scanners.events(Kiosk::grab).gather(layout.barcodes());
            kiosk.drawAll();
            IO.println("ready on " + screen.name());
            Feed.<Runnable>merge(
                            List.of(
                                    touches.filter(ScreenTouch::isLifted)
                                            .map(tap -> () -> kiosk.tapped(tap)),
                                    barcodes.map(code -> () -> kiosk.scanned(code)),
                                    seconds.ticks().map(_ -> kiosk::drawClock),
                                    screen.changes().map(_ -> kiosk::drawAll)))
                    .takeWhile(_ -> touches.isOpen()) // A panel's touches never end, but a
                    // recording's do.
                    .seq()
                    .forEach(Runnable::run);
        }
    }

    /** Keeps a scanner from typing into the console as well. */
    private static void grab(InputChange change) {
        if (change instanceof InputChange.Arrived arrived) {
            arrived.device().grab();
        }
    }

    private void tapped(ScreenTouch tap) {
        for (int i = 0; i < BUTTONS.size(); i++) {
            if (button(i).contains(tap.x(), tap.y())) {
                chosen = i;
                drawButtons();
                IO.println("pressed " + BUTTONS.get(i));
            }
        }
    }

    private void scanned(String code) {
        barcode = code;
        screen.draw(row(1), frame -> label(frame, row(1), GROUND, barcode));
        IO.println("scanned " + code);
    }

    private void drawAll() {
        screen.draw(
                frame -> {
                    frame.fill(GROUND);
                    label(frame, row(1), GROUND, barcode);
                });
        drawClock();
        drawButtons();
    }

    private void drawClock() {
        String time =
                LocalTime.now(ZoneId.systemDefault())
                        .format(DateTimeFormatter.ofPattern("HH:mm:ss"));
        screen.draw(row(0), frame -> label(frame, row(0), GROUND, time));
    }

    private void drawButtons() {
        screen.draw(
                row(2),
                frame -> {
                    for (int i = 0; i < BUTTONS.size(); i++) {
                        label(frame, button(i), i == chosen ? PRESSED : BUTTON, BUTTONS.get(i));
                    }
                });
    }

    private void label(Image frame, Box box, Color ground, String text) {
        Typeface.Extent extent = type.measure(text);
        frame.fill(Operator.SRC, ground, box);
        double baseline = box.y() + (box.height() + extent.ascent() - extent.descent()) / 2;
        type.draw(frame, Color.WHITE, text, box.x() + (box.width() - extent.width()) / 2, baseline);
    }

    private Box row(int index) {
        return new Box(0, index * screen.height() / 3, screen.width(), screen.height() / 3);
    }

    private Box button(int index) {
        int gap = screen.width() / 40;
        int width = (screen.width() - gap) / BUTTONS.size();
        return new Box(gap + index * width, row(2).y(), width - gap, row(2).height() - gap);
    }
}
