package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_X;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_Y;
import static dev.spelunk.evdev.Codes.ABS_MT_SLOT;
import static dev.spelunk.evdev.Codes.ABS_PRESSURE;
import static dev.spelunk.evdev.Codes.ABS_RX;
import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.ABS_Y;
import static dev.spelunk.evdev.Codes.ABS_Z;
import static dev.spelunk.evdev.Codes.BTN_0;
import static dev.spelunk.evdev.Codes.BTN_1;
import static dev.spelunk.evdev.Codes.BTN_DIGI;
import static dev.spelunk.evdev.Codes.BTN_DPAD_RIGHT;
import static dev.spelunk.evdev.Codes.BTN_DPAD_UP;
import static dev.spelunk.evdev.Codes.BTN_JOYSTICK;
import static dev.spelunk.evdev.Codes.BTN_MOUSE;
import static dev.spelunk.evdev.Codes.BTN_STYLUS;
import static dev.spelunk.evdev.Codes.BTN_TOOL_FINGER;
import static dev.spelunk.evdev.Codes.BTN_TOOL_PEN;
import static dev.spelunk.evdev.Codes.BTN_TOUCH;
import static dev.spelunk.evdev.Codes.BTN_TRIGGER_HAPPY1;
import static dev.spelunk.evdev.Codes.BTN_TRIGGER_HAPPY40;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_REL;
import static dev.spelunk.evdev.Codes.INPUT_PROP_ACCELEROMETER;
import static dev.spelunk.evdev.Codes.INPUT_PROP_DIRECT;
import static dev.spelunk.evdev.Codes.KEY_BRIGHTNESSDOWN;
import static dev.spelunk.evdev.Codes.KEY_CALC;
import static dev.spelunk.evdev.Codes.KEY_CAPSLOCK;
import static dev.spelunk.evdev.Codes.KEY_ESC;
import static dev.spelunk.evdev.Codes.KEY_FILE;
import static dev.spelunk.evdev.Codes.KEY_INSERT;
import static dev.spelunk.evdev.Codes.KEY_LEFTCTRL;
import static dev.spelunk.evdev.Codes.KEY_MAIL;
import static dev.spelunk.evdev.Codes.KEY_MUTE;
import static dev.spelunk.evdev.Codes.KEY_NUMLOCK;
import static dev.spelunk.evdev.Codes.KEY_PLAYPAUSE;
import static dev.spelunk.evdev.Codes.KEY_S;
import static dev.spelunk.evdev.Codes.REL_HWHEEL;
import static dev.spelunk.evdev.Codes.REL_WHEEL;
import static dev.spelunk.evdev.Codes.REL_X;
import static dev.spelunk.evdev.Codes.REL_Y;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** What a device looks like from what it can report, as udev judges it. It may be several of these, or none. */
public enum DeviceKind {
    /** It has Escape, the digits and the letters: more than media keys or a power button. */
    KEYBOARD,
    /** It has a button, and moves a pointer. */
    MOUSE,
    /** It senses fingers, and is not on a screen. */
    TOUCHPAD,
    /** It senses touch on a screen. */
    TOUCHSCREEN,
    /** It senses a pen, or is a tablet's pad of buttons with a dial. */
    TABLET,
    /** It has the buttons or axes of a gamepad, a joystick, a wheel or pedals. */
    GAMEPAD;

    static Set<DeviceKind> of(DeviceDescription device) {
        Set<DeviceKind> kinds = pointerKinds(device);
        if (count(device, EV_KEY, KEY_ESC, KEY_S) == KEY_S) {
            kinds.add(KEYBOARD);
        }
        return Collections.unmodifiableSet(kinds);
    }

    private static Set<DeviceKind> pointerKinds(DeviceDescription device) {
        IntPredicate key = code -> device.has(EV_KEY, code);
        IntPredicate axis = code -> device.has(EV_ABS, code);
        Set<DeviceKind> kinds = EnumSet.noneOf(DeviceKind.class);
        boolean position = axis.test(ABS_X) && axis.test(ABS_Y);
        if (device.properties().contains(INPUT_PROP_ACCELEROMETER)
                || (position && axis.test(ABS_Z) && !device.types().contains(EV_KEY))) {
            return kinds;
        }
        boolean direct = device.properties().contains(INPUT_PROP_DIRECT);
        boolean buttons = count(device, EV_KEY, BTN_MOUSE, BTN_JOYSTICK - 1) > 0;
        boolean moves = device.has(EV_REL, REL_X) && device.has(EV_REL, REL_Y);
        // Some devices claim every axis, even the number before the first multi-touch one.
        boolean contacts = axis.test(ABS_MT_POSITION_X)
                && axis.test(ABS_MT_POSITION_Y)
                && !(axis.test(ABS_MT_SLOT) && axis.test(ABS_MT_SLOT - 1));
        if (position || contacts) {
            if (key.test(BTN_TOOL_PEN) || key.test(BTN_STYLUS)) {
                kinds.add(TABLET);
            } else if (key.test(BTN_TOOL_FINGER) && !direct) {
                kinds.add(TOUCHPAD);
            } else {
                if (position && buttons) {
                    kinds.add(MOUSE);
                }
                if ((direct || key.test(BTN_TOUCH)) && (contacts || !buttons)) {
                    kinds.add(TOUCHSCREEN);
                }
            }
        }
        long controls = gameControls(device);
        boolean game = controls > 0 && (!position || kinds.isEmpty());
        boolean dialPad = key.test(BTN_0)
                && key.test(BTN_1)
                && !key.test(BTN_TOOL_PEN)
                && (device.has(EV_REL, REL_WHEEL) || device.has(EV_REL, REL_HWHEEL));
        if (dialPad && !moves) {
            kinds.add(TABLET);
        }
        if (buttons && (moves || !position) && !game && !kinds.contains(TABLET) && !kinds.contains(TOUCHPAD)) {
            kinds.add(MOUSE);
        }
        if (game && controls > 1 && !dialPad && !hasKeysOfAKeyboard(device)) {
            kinds.add(GAMEPAD);
        }
        return kinds;
    }

    private static long gameControls(DeviceDescription device) {
        // The buttons of a mouse that has more than 16 run on into a joystick's.
        long buttons = device.has(EV_KEY, BTN_JOYSTICK - 1)
                ? 0
                : count(device, EV_KEY, BTN_JOYSTICK, BTN_DIGI - 1)
                        + count(device, EV_KEY, BTN_DPAD_UP, BTN_DPAD_RIGHT)
                        + count(device, EV_KEY, BTN_TRIGGER_HAPPY1, BTN_TRIGGER_HAPPY40);
        return buttons + count(device, EV_ABS, ABS_RX, ABS_PRESSURE - 1);
    }

    private static boolean hasKeysOfAKeyboard(DeviceDescription device) {
        return IntStream.of(
                                KEY_LEFTCTRL,
                                KEY_CAPSLOCK,
                                KEY_NUMLOCK,
                                KEY_INSERT,
                                KEY_MUTE,
                                KEY_CALC,
                                KEY_FILE,
                                KEY_MAIL,
                                KEY_PLAYPAUSE,
                                KEY_BRIGHTNESSDOWN)
                        .filter(code -> device.has(EV_KEY, code))
                        .count()
                >= 4;
    }

    private static long count(DeviceDescription device, int type, int first, int last) {
        return IntStream.rangeClosed(first, last)
                .filter(code -> device.has(type, code))
                .count();
    }

    /** The name in lower case. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
