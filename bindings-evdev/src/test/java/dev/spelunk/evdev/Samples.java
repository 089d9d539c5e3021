package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_X;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_Y;
import static dev.spelunk.evdev.Codes.ABS_MT_SLOT;
import static dev.spelunk.evdev.Codes.ABS_MT_TRACKING_ID;
import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.BTN_LEFT;
import static dev.spelunk.evdev.Codes.BTN_TOUCH;
import static dev.spelunk.evdev.Codes.BUS_USB;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_LED;
import static dev.spelunk.evdev.Codes.EV_REL;
import static dev.spelunk.evdev.Codes.EV_SW;
import static dev.spelunk.evdev.Codes.INPUT_PROP_DIRECT;
import static dev.spelunk.evdev.Codes.KEY_A;
import static dev.spelunk.evdev.Codes.KEY_B;
import static dev.spelunk.evdev.Codes.KEY_LEFTSHIFT;
import static dev.spelunk.evdev.Codes.LED_CAPSL;
import static dev.spelunk.evdev.Codes.REL_X;
import static dev.spelunk.evdev.Codes.REL_Y;
import static dev.spelunk.evdev.Codes.SW_LID;

/** Three made-up devices. */
final class Samples {
    static final DeviceDescription KEYBOARD = DeviceDescription.named("Test keyboard")
            .withIds(new DeviceIds(BUS_USB, 0x1234, 0xabcd, 7))
            .with(EV_KEY, KEY_A, KEY_B, KEY_LEFTSHIFT, 319)
            .with(EV_LED, LED_CAPSL)
            .with(EV_SW, SW_LID);
    static final DeviceDescription MOUSE =
            DeviceDescription.named("Test mouse").with(EV_KEY, BTN_LEFT).with(EV_REL, REL_X, REL_Y);
    static final DeviceDescription SCREEN = DeviceDescription.named("Test screen")
            .withProperty(INPUT_PROP_DIRECT)
            .with(EV_KEY, BTN_TOUCH)
            .withAxis(ABS_X, new AxisRange(-5, 999, 0, 2, 12))
            .withAxis(ABS_MT_SLOT, AxisRange.of(0, 3))
            .withAxis(ABS_MT_TRACKING_ID, AxisRange.of(0, 65535))
            .withAxis(ABS_MT_POSITION_X, AxisRange.of(0, 9999))
            .withAxis(ABS_MT_POSITION_Y, AxisRange.of(0, 9999));

    private Samples() {}
}
