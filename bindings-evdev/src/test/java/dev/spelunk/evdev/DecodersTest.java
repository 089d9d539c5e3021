package dev.spelunk.evdev;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Seq;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DecodersTest {
    private static final AxisRange RANGE = AxisRange.of(0, 1000);
    private static final DeviceDescription TABLET = DeviceDescription.named("Tablet")
            .with(Codes.EV_KEY, Codes.BTN_LEFT)
            .withAxis(Codes.ABS_X, RANGE)
            .withAxis(Codes.ABS_Y, RANGE);

    @TempDir
    Path folder;

    /** Events from words such as {@code ABS_X=5}; a full stop ends a frame. */
    private static Seq<InputEvent> events(String script) {
        return Seq.of(script.replace(".", "SYN_REPORT=0").split(" ")).map(word -> {
            String[] parts = word.split("=", 2);
            EventCode code = EventCode.named(parts[0]).orElseThrow();
            return InputEvent.of(0, code.type(), code.code(), Integer.parseInt(parts[1]));
        });
    }

    private Seq<InputEvent> recorded(DeviceDescription device, Seq<InputEvent> events) {
        Path file = folder.resolve(UUID.randomUUID().toString());
        try (Recorder recorder = Recorder.create(file, device, DeviceState.NONE)) {
            events.forEach(recorder::write);
        }
        return Recording.read(file).events();
    }

    private static List<String> touches(Seq<InputEvent> events) {
        return events.gather(TouchEvent.decoder())
                .map(event -> (event.isCancelled() ? "CANCEL" : event.touch().phase()) + " "
                        + event.touch().x())
                .toList();
    }

    @Test
    void aHoveringFingerIsNotDown() {
        String start = "ABS_MT_TRACKING_ID=7 ABS_MT_POSITION_X=1 ";
        assertThat(touches(events(start + "ABS_MT_DISTANCE=1 . ABS_MT_POSITION_X=5 . ABS_MT_DISTANCE=0 ."
                        + " ABS_MT_DISTANCE=1 . ABS_MT_POSITION_X=9 . ABS_MT_TRACKING_ID=-1 .")))
                .containsExactly("DOWN 5", "UP 5");
        DeviceDescription pad = Samples.SCREEN.with(Codes.EV_KEY, Codes.BTN_TOOL_FINGER);
        assertThat(touches(recorded(
                        pad, events(start + "BTN_TOOL_FINGER=1 . ABS_MT_POSITION_X=5 BTN_TOUCH=1 . BTN_TOUCH=0 ."))))
                .containsExactly("DOWN 5", "UP 5");
    }

    @Test
    void anAbsolutePointerGivesTouchesAndAMouseNone() {
        Seq<InputEvent> click = events("ABS_X=100 . BTN_LEFT=1 . ABS_X=250 . BTN_LEFT=0 . ABS_X=9 .");
        for (DeviceDescription tablet : List.of(TABLET, TABLET.with(Codes.EV_KEY, Codes.BTN_TOUCH))) {
            assertThat(touches(recorded(tablet, click))).containsExactly("DOWN 100", "MOVE 250", "UP 250");
        }
        assertThat(recorded(TABLET, click)
                        .gather(TouchEvent.decoder())
                        .filter(TouchEvent::isLifted)
                        .toList())
                .extracting(TouchEvent::xFraction)
                .containsExactly(0.25);
        assertThat(touches(recorded(Samples.MOUSE, events("REL_X=3 BTN_LEFT=1 . BTN_LEFT=0 ."))))
                .isEmpty();
    }

    @Test
    void aTouchThatEndsUnseenIsCancelled() {
        assertThat(touches(events("ABS_X=1 BTN_TOUCH=1 . SYN_DROPPED=0 BTN_TOUCH=0 . ABS_X=2 BTN_TOUCH=1 .")))
                .containsExactly("DOWN 1", "CANCEL 1", "DOWN 2", "CANCEL 2");
        assertThat(touches(events("ABS_X=1 BTN_TOUCH=1 . BTN_TOUCH=0 SYN_REPORT=1")))
                .containsExactly("DOWN 1", "CANCEL 1");
    }

    @Test
    void eachDeviceHasAStateOfItsOwn() {
        Seq<InputEvent> two = Seq.interleave(List.of(
                recorded(TABLET, events("ABS_X=1 BTN_LEFT=1 . BTN_LEFT=0 .")),
                recorded(TABLET, events("ABS_X=2 BTN_LEFT=1 . BTN_LEFT=0 ."))));
        assertThat(touches(two)).containsExactly("DOWN 1", "DOWN 2", "UP 1", "UP 2");
        assertThat(two.gather(InputFrame.decoder())
                        .map(frame -> frame.events().size())
                        .toList())
                .containsExactly(3, 3, 2, 2);
        try (KeyboardLayout us = KeyboardLayout.open("us")) {
            Seq<InputEvent> typists = Seq.interleave(List.of(
                    recorded(Samples.KEYBOARD, Seq.from(us.keystrokes("ABC\n"))),
                    recorded(Samples.KEYBOARD, Seq.from(us.keystrokes("xyz\n")))));
            assertThat(typists.gather(us.barcodes()).toList()).containsExactly("xyz", "ABC");
            assertThat(typists.gather(us.lines()).toList()).containsExactly("xyz", "ABC");
            assertThat(typists.gather(us.text()).toList()).containsOnly("A", "B", "C", "x", "y", "z", "\n");
        }
    }

    @Test
    void aScannerGivesOnlyWholeCodesAndRepeatsNothing() {
        try (KeyboardLayout us = KeyboardLayout.open("us")) {
            Seq<InputEvent> scans = events("KEY_4=1 KEY_4=2 KEY_4=2 KEY_4=0")
                    .concat(us.keystrokes("7\n\n12"))
                    .concat(events("SYN_DROPPED=0"))
                    .concat(us.keystrokes("5\n99\n400"));
            assertThat(scans.gather(us.barcodes()).toList()).containsExactly("47", "99");
        }
    }
}
