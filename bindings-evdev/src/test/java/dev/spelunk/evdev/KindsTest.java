package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_REL;
import static dev.spelunk.evdev.Codes.INPUT_PROP_ACCELEROMETER;
import static dev.spelunk.evdev.Codes.INPUT_PROP_DIRECT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KindsTest {
    private static final Map<String, DeviceKind> UDEV = Map.of(
            "ID_INPUT_KEYBOARD=1", DeviceKind.KEYBOARD,
            "ID_INPUT_MOUSE=1", DeviceKind.MOUSE,
            "ID_INPUT_TOUCHPAD=1", DeviceKind.TOUCHPAD,
            "ID_INPUT_TOUCHSCREEN=1", DeviceKind.TOUCHSCREEN,
            "ID_INPUT_TABLET=1", DeviceKind.TABLET,
            "ID_INPUT_JOYSTICK=1", DeviceKind.GAMEPAD);
    private static final List<String> TRAITS = List.of(
            "ABS_X ABS_Y",
            "ABS_X ABS_Y",
            "ABS_Z",
            "ABS_RX",
            "ABS_RY ABS_RZ",
            "ABS_HAT0X",
            "ABS_PRESSURE",
            "ABS_MT_POSITION_X ABS_MT_POSITION_Y ABS_MT_SLOT",
            "ABS_RESERVED",
            "REL_X REL_Y",
            "REL_WHEEL",
            "BTN_LEFT",
            "BTN_TASK",
            "BTN_TOUCH",
            "BTN_TOOL_FINGER",
            "BTN_TOOL_PEN",
            "BTN_STYLUS",
            "BTN_0",
            "BTN_0 BTN_1",
            "BTN_SOUTH",
            "BTN_TRIGGER BTN_THUMB",
            "BTN_DPAD_UP",
            "BTN_TRIGGER_HAPPY3",
            "KEY_MUTE KEY_CALC KEY_MAIL",
            "KEY_PLAYPAUSE",
            "KEY_A KEY_Q");

    @TempDir
    Path folder;

    private static DeviceDescription with(DeviceDescription device, String names) {
        DeviceDescription more = device;
        for (String name : names.split(" ", -1)) {
            EventCode code = EventCode.named(name).orElseThrow();
            more = code.type() == EV_ABS
                    ? more.withAxis(code.code(), AxisRange.of(0, 9))
                    : more.with(code.type(), code.code());
        }
        return more;
    }

    private static DeviceDescription random(Random random) {
        DeviceDescription device =
                random.nextInt(8) == 0 ? DeviceDescription.keyboard("x") : DeviceDescription.named("x");
        for (int i = random.nextInt(1, 9); i > 0; i--) {
            device = with(device, TRAITS.get(random.nextInt(TRAITS.size())));
        }
        int property = random.nextInt(30);
        return property > 6
                ? device
                : device.withProperty(property == 0 ? INPUT_PROP_ACCELEROMETER : INPUT_PROP_DIRECT);
    }

    private static String mask(List<Integer> set) {
        BitSet bits = new BitSet();
        set.forEach(bits::set);
        List<String> words =
                Arrays.stream(bits.toLongArray()).mapToObj(Long::toHexString).toList();
        return words.isEmpty() ? "0" : String.join(" ", words.reversed());
    }

    /** An older udev does not know these, so only 257 judges them below. */
    @Test
    void aPadWithADialIsATablet() {
        DeviceDescription pad = with(DeviceDescription.named("x"), "BTN_0 BTN_1 BTN_TRIGGER BTN_THUMB REL_WHEEL");
        assertThat(pad.kinds()).containsExactly(DeviceKind.TABLET);
        assertThat(with(pad, "REL_X REL_Y").kinds()).isEmpty();
    }

    @Test
    void kindsAreThoseOfUdevsInputId() throws IOException {
        Rig.requireTools("udevadm", "umockdev-run");
        DeviceDescription bare = DeviceDescription.named("x");
        List<DeviceDescription> devices = new ArrayList<>(List.of(
                with(bare, "ABS_RX ABS_RY ABS_RZ"), with(bare, "KEY_MUTE KEY_PLAYPAUSE BTN_TRIGGER"), Samples.SCREEN));
        assertThat(devices.stream().map(device -> device.kinds().toString()))
                .containsExactly("[gamepad]", "[]", "[touchscreen]");
        Rig.publicData("evemu").forEach(file -> devices.add(Recording.read(file).description()));
        Random random = new Random(1);
        IntStream.range(0, Integer.getInteger("kinds.cases", 120)).forEach(_ -> devices.add(random(random)));
        if (Integer.parseInt(Command.of("udevadm", "--version").text()) < 257) {
            devices.removeIf(device -> device.has(EV_KEY, Codes.BTN_0)
                    && device.has(EV_KEY, Codes.BTN_1)
                    && !device.has(EV_KEY, Codes.BTN_TOOL_PEN)
                    && device.has(EV_REL, Codes.REL_WHEEL));
        }
        StringBuilder machine = new StringBuilder();
        for (int i = 0; i < devices.size(); i++) {
            DeviceDescription device = devices.get(i);
            machine.append("P: /devices/virtual/input/input" + i + "\nE: SUBSYSTEM=input\n")
                    .append("A: properties=" + mask(device.properties()) + "\nA: capabilities/ev="
                            + mask(device.types()))
                    .append("\nA: capabilities/key=" + mask(device.codes(EV_KEY)))
                    .append("\nA: capabilities/rel=" + mask(device.codes(EV_REL)))
                    .append("\nA: capabilities/abs=" + mask(device.codes(EV_ABS)) + "\n\n");
        }
        String[] verdicts = Command.shell("""
                        for i in $(seq 0 "$1"); do udevadm test-builtin input_id "/sys/devices/virtual/input/input$i"; echo @; done
                        """, devices.size() - 1)
                .under("umockdev-run", "-d", Files.writeString(folder.resolve("machine"), machine), "--")
                .succeed()
                .out()
                .split("@", -1);
        List<String> wrong = new ArrayList<>();
        for (int i = 0; i < devices.size(); i++) {
            assertThat(verdicts[i]).contains("ID_INPUT=1");
            Set<DeviceKind> kinds =
                    verdicts[i].lines().filter(UDEV::containsKey).map(UDEV::get).collect(Collectors.toSet());
            if (!kinds.equals(devices.get(i).kinds())) {
                wrong.add(kinds + " for "
                        + devices.get(i)
                                .toString()
                                .replaceAll("KEY_ESC.*KEY_COMPOSE|: 0 to 9.*", "")
                                .replace('\n', ' ') + "\n");
            }
        }
        assertThat(wrong).isEmpty();
    }
}
