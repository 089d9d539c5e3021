package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_X;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_Y;
import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.ABS_Y;
import static dev.spelunk.evdev.Codes.BTN_JOYSTICK;
import static dev.spelunk.evdev.Codes.BTN_LEFT;
import static dev.spelunk.evdev.Codes.BTN_STYLUS;
import static dev.spelunk.evdev.Codes.BTN_THUMBR;
import static dev.spelunk.evdev.Codes.BTN_TOOL_FINGER;
import static dev.spelunk.evdev.Codes.BTN_TOOL_PEN;
import static dev.spelunk.evdev.Codes.BTN_TOUCH;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_REL;
import static dev.spelunk.evdev.Codes.INPUT_PROP_DIRECT;
import static dev.spelunk.evdev.Codes.KEY_A;
import static dev.spelunk.evdev.Codes.KEY_Q;
import static dev.spelunk.evdev.Codes.KEY_Z;
import static dev.spelunk.evdev.Codes.REL_X;
import static dev.spelunk.evdev.Codes.REL_Y;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** What a device looks like from what it can report. It may be several of these, or none. */
public enum DeviceKind {
    /** It has letter keys. */
    KEYBOARD,
    /** It has a button, and moves a pointer. */
    MOUSE,
    /** It senses fingers, and is not on a screen. */
    TOUCHPAD,
    /** It senses touch on a screen. */
    TOUCHSCREEN,
    /** It senses a pen. */
    TABLET,
    /** It has a gamepad's or a joystick's buttons. */
    GAMEPAD;

    static Set<DeviceKind> of(DeviceDescription device) {
        IntPredicate key = code -> device.has(EV_KEY, code);
        IntPredicate axis = code -> device.has(EV_ABS, code);
        Set<DeviceKind> kinds = EnumSet.noneOf(DeviceKind.class);
        if (IntStream.of(KEY_Q, KEY_A, KEY_Z).anyMatch(key)) {
            kinds.add(KEYBOARD);
        }
        if (key.test(BTN_LEFT) && device.has(EV_REL, REL_X) && device.has(EV_REL, REL_Y)) {
            kinds.add(MOUSE);
        }
        boolean position = (axis.test(ABS_X) && axis.test(ABS_Y))
                || (axis.test(ABS_MT_POSITION_X) && axis.test(ABS_MT_POSITION_Y));
        boolean direct = device.properties().contains(INPUT_PROP_DIRECT);
        if (position && (key.test(BTN_TOOL_PEN) || key.test(BTN_STYLUS))) {
            kinds.add(TABLET);
        } else if (IntStream.rangeClosed(BTN_JOYSTICK, BTN_THUMBR).anyMatch(key)) {
            kinds.add(GAMEPAD);
        } else if (position && key.test(BTN_TOOL_FINGER) && !direct) {
            kinds.add(TOUCHPAD);
        } else if (position && (direct || (key.test(BTN_TOUCH) && !key.test(BTN_LEFT)))) {
            kinds.add(TOUCHSCREEN);
        } else if (position && key.test(BTN_LEFT)) {
            kinds.add(MOUSE);
        }
        return Collections.unmodifiableSet(kinds);
    }

    /** The name in lower case. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
