package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_X;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_Y;
import static dev.spelunk.evdev.Codes.ABS_MT_PRESSURE;
import static dev.spelunk.evdev.Codes.ABS_MT_SLOT;
import static dev.spelunk.evdev.Codes.ABS_MT_TOUCH_MAJOR;
import static dev.spelunk.evdev.Codes.ABS_MT_TRACKING_ID;
import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.BTN_TOUCH;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.SYN_DROPPED;
import static dev.spelunk.evdev.Codes.SYN_MT_REPORT;
import static dev.spelunk.evdev.Codes.SYN_REPORT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Seq;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TouchesAndAxesTest {
    static String brief(Touch touch) {
        return "%s %d %d,%d %d".formatted(touch.phase(), touch.id(), touch.x(), touch.y(), touch.pressure());
    }

    /** A frame is words: {@code s}, {@code i}, {@code x}, {@code y} or {@code p} with a value, {@code |} to end a contact, {@code !} for a loss. */
    private static List<String> touches(String... frames) {
        List<Integer> axes = List.of(
                ABS_MT_SLOT,
                ABS_MT_TRACKING_ID,
                ABS_MT_POSITION_X,
                ABS_MT_POSITION_Y,
                ABS_MT_PRESSURE,
                ABS_X,
                ABS_MT_TOUCH_MAJOR);
        Seq<InputEvent> events = Seq.of(frames)
                .flatMap(frame -> Seq.of((frame + " .").split(" ")))
                .map(word -> switch (word) {
                    case "." -> InputEvent.of(0, EV_SYN, SYN_REPORT, 0);
                    case "|" -> InputEvent.of(0, EV_SYN, SYN_MT_REPORT, 0);
                    case "!" -> InputEvent.of(0, EV_SYN, SYN_DROPPED, 0);
                    case "on", "off" -> InputEvent.of(0, EV_KEY, BTN_TOUCH, word.equals("on") ? 1 : 0);
                    default ->
                        InputEvent.of(
                                0,
                                EV_ABS,
                                axes.get("sixypXm".indexOf(word.charAt(0))),
                                Integer.parseInt(word.substring(1)));
                });
        return TouchTracker.touches(events).map(TouchesAndAxesTest::brief).toList();
    }

    @Test
    void slotsKeepWhatAFrameLeavesOut() {
        assertThat(touches("i5 x1 y2 p3 on X1", "s1 i6 x8 y9", "s0 y4", "i7 s1 i-1", "s0 i-1 off"))
                .containsExactly(
                        "DOWN 5 1,2 3",
                        "DOWN 6 8,9 0",
                        "MOVE 5 1,4 3",
                        "UP 5 1,4 3",
                        "UP 6 8,9 0",
                        "DOWN 7 1,4 3",
                        "UP 7 1,4 3");
    }

    @Test
    void aListedContactWithoutASizeHasLeft() {
        assertThat(touches("m9 x1 y1 |", "m0 x1 y1 |")).containsExactly("DOWN 0 1,1 0", "UP 0 1,1 0");
    }

    @Test
    void anonymousContactsKeepTheirIdsInAnyOrderAndOverALoss() {
        assertThat(touches("x10 y10 | x90 y90 |", "x91 y90 | x10 y10 |", "! x92 y90 |", "x93 y90 |", "|"))
                .containsExactly(
                        "DOWN 0 10,10 0",
                        "DOWN 1 90,90 0",
                        "MOVE 1 91,90 0",
                        "UP 0 10,10 0",
                        "MOVE 1 93,90 0",
                        "UP 1 93,90 0");
        assertThat(touches("i4 x1 y1 |", "i5 x1 y1 |", "! off"))
                .containsExactly("DOWN 4 1,1 0", "UP 4 1,1 0", "DOWN 5 1,1 0", "UP 5 1,1 0");
    }

    @Test
    void aSurfaceForOneFingerHasTouchesToo() {
        assertThat(touches("X3 on", "X4", "off", "X5")).containsExactly("DOWN 0 3,0 0", "MOVE 0 4,0 0", "UP 0 4,0 0");
    }

    @Test
    void axesScaleWithTheirDeadZone() {
        AxisRange stick = new AxisRange(-110, 110, 0, 10, 0);
        assertThat(IntStream.of(-999, -110, -60, -10, 0, 10, 60, 110).mapToObj(stick::centered))
                .containsExactly(-1.0, -1.0, -0.5, 0.0, 0.0, 0.0, 0.5, 1.0);
        assertThat(IntStream.of(0, 127, 128, 255).mapToObj(AxisRange.of(0, 255)::centered))
                .containsExactly(-1.0, 0.0, 0.0, 1.0);
        assertThat(IntStream.of(0, 10, 60, 999).mapToObj(new AxisRange(0, 110, 0, 10, 0)::fraction))
                .containsExactly(0.0, 0.0, 0.5, 1.0);
        assertThat(AxisRange.of(Integer.MIN_VALUE, Integer.MAX_VALUE).centered(Integer.MIN_VALUE))
                .isEqualTo(-1);
        assertThat(AxisRange.of(0, 0).fraction(5)).isZero();
    }
}
