package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.ABS_Y;
import static dev.spelunk.evdev.Codes.BTN_A;
import static dev.spelunk.evdev.Codes.BTN_EAST;
import static dev.spelunk.evdev.Codes.BTN_LEFT;
import static dev.spelunk.evdev.Codes.BTN_SOUTH;
import static dev.spelunk.evdev.Codes.BTN_TOOL_FINGER;
import static dev.spelunk.evdev.Codes.BTN_TOOL_PEN;
import static dev.spelunk.evdev.Codes.BTN_TOUCH;
import static dev.spelunk.evdev.Codes.EV_CNT;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_LED;
import static dev.spelunk.evdev.Codes.KEY_A;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.evdev.raw.LibEvdev;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NamesTest {
    @TempDir
    Path folder;

    @Test
    void aliasesParseAndUnknownCodesKeepTheirNumbers() {
        assertThat(Stream.of("BTN_A", "BTN_GAMEPAD", "BTN_SOUTH").map(EventCode::named))
                .containsOnly(Optional.of(new EventCode(EV_KEY, BTN_SOUTH)));
        assertThat(new EventCode(EV_KEY, BTN_A).name()).isEqualTo("BTN_SOUTH");
        assertThat(new EventCode(EV_KEY, BTN_A).aliases()).containsExactly("BTN_A", "BTN_GAMEPAD", "BTN_SOUTH");
        assertThat(EventCode.named("KEY_SCREENLOCK").map(EventCode::name)).contains("KEY_COFFEE");
        assertThat(Stream.of("key_a", "KEY_MAX", "EV_KEY", "BUS_USB").map(EventCode::named))
                .containsOnly(Optional.empty());
        assertThat(EventCode.typeNamed("EV_REL")).hasValue(2);
        assertThat(List.of(new EventCode(EV_KEY, 319), new EventCode(30, 65535), new EventCode(-1, -1)))
                .map(Object::toString)
                .containsExactly("EV_KEY 319", "30 65535", "-1 -1");
    }

    @Test
    void aQueryTakesAliasesAndNumbers() throws IOException {
        Path file = Files.writeString(folder.resolve("pad.events"), """
                E: 0.000001 0001 0130 0001
                E: 0.000002 0001 013f 0002
                E: 0.000003 0003 0000 0003
                E: 0.000004 0000 0000 0004
                """);
        Query<InputEvent> events = Recording.read(file).events();
        for (Object south : List.of("BTN_SOUTH", "BTN_A", BTN_SOUTH, new EventCode(EV_KEY, BTN_A))) {
            assertThat(events.where("code == ?", south).map(InputEvent::value)).containsExactly(1);
            assertThat(events.where("code != ?", south).map(InputEvent::value)).containsExactly(2, 3, 4);
        }
        assertThat(events.where("type == ?", EV_KEY).map(InputEvent::value)).containsExactly(1, 2);
        assertThat(events.where("code in [319, ?]", ABS_X).map(InputEvent::value))
                .containsExactly(2, 3, 4);
        assertThat(events.where("code in ['319', '0']").map(InputEvent::value)).containsExactly(2);
        assertThatThrownBy(() -> events.where("code == 'KEY_ENTR'")).hasMessageContaining("not 'KEY_ENTR'");
        assertThatThrownBy(() -> events.where("type == 'KEY_A'")).hasMessageContaining("such as 'EV_KEY'");
        assertThatThrownBy(() -> events.where("code < 256")).hasMessageContaining("ordered as text");
        assertThatThrownBy(() -> InputDevice.list().where("kinds == 'keybord'")).hasMessageContaining("keyboard");
    }

    @Test
    void everyNameThatLibevdevGivesLeadsBack() {
        List<EventCode> named = Seq.range(0, EV_CNT)
                .flatMap(type -> Seq.range(0, Names.maxCode(type)).map(code -> new EventCode(type, code)))
                .filter(code -> code.name().contains("_"))
                .toList();
        assertThat(named)
                .hasSizeGreaterThan(700)
                .allSatisfy(code ->
                        assertThat(EventCode.named(code.name())).as(code.name()).contains(code));
    }

    @Test
    void theFieldsAreTheRawLayersConstants() throws ReflectiveOperationException {
        assertThat(Codes.class.getFields()).hasSizeGreaterThan(800);
        for (var field : Codes.class.getFields()) {
            assertThat(field.get(null))
                    .as(field.getName())
                    .isEqualTo(LibEvdev.class.getMethod(field.getName()).invoke(null));
        }
    }

    @Test
    void tellsTheKindsApart() {
        DeviceDescription surface =
                DeviceDescription.named("x").withAxis(ABS_X, AxisRange.of(0, 9)).withAxis(ABS_Y, AxisRange.of(0, 9));
        assertThat(Stream.of(
                                DeviceDescription.keyboard("x"),
                                Samples.MOUSE,
                                Samples.SCREEN,
                                surface.with(EV_KEY, BTN_TOOL_FINGER, BTN_TOUCH, BTN_LEFT),
                                surface.with(EV_KEY, BTN_TOOL_PEN, BTN_TOUCH),
                                surface.with(EV_KEY, BTN_SOUTH, BTN_EAST),
                                DeviceDescription.keyboard("x").withAllOf(Samples.MOUSE),
                                surface)
                        .map(device -> device.kinds().toString()))
                .containsExactly(
                        "[keyboard]",
                        "[mouse]",
                        "[touchscreen]",
                        "[touchpad]",
                        "[tablet]",
                        "[gamepad]",
                        "[keyboard, mouse]",
                        "[]");
        assertThatThrownBy(() -> surface.with(EV_LED, KEY_A)).hasMessage("30 is not a code of the type EV_LED");
    }

    @Test
    void whatIsNoDeviceAndWhatIsForbiddenEachNameTheCure() throws IOException {
        Path file = Files.createFile(folder.resolve("file"));
        int before = Rig.openDescriptors();
        assertThatThrownBy(() -> InputDevice.open(file))
                .hasMessageContaining("(ENOTTY); it is not an input event device");
        assertThatThrownBy(() -> InputDevice.open(folder.resolve("none")))
                .hasMessageEndingWith("(ENOENT); 'spelunk inputs' lists the devices");
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
        Fs.chmod(file, 0);
        assertThat(Command.inside(NamesTest.class, "openForbidden")
                        .env("FILE", file)
                        .unprivileged()
                        .run()
                        .err())
                .contains("open " + file + ": Permission denied (EACCES); join the 'input' group");
    }

    static void openForbidden() {
        InputDevice.open(Path.of(System.getenv("FILE"))).close();
    }

    @Test
    void libevdevHasNothingToComplainOfAfterAFailedOpen() {
        assertThat(Command.inside(NamesTest.class, "openNoDevice").succeed().err())
                .isEmpty();
    }

    static void openNoDevice() {
        assertThatThrownBy(() -> InputDevice.open(Path.of("/"))).hasMessageContaining("ENOTTY");
    }

    @Test
    void withoutLibevdevEachEntryPointNamesThePackage() {
        Command.inside(NamesTest.class, "noLibrary")
                .withoutLibrary("libevdev.so.2")
                .succeed();
    }

    static void noLibrary() {
        Path none = Path.of("none");
        assertThat(List.<Runnable>of(
                        () -> InputDevice.open(none).close(),
                        () -> Recording.read(none),
                        () -> VirtualDevice.create(DeviceDescription.named("")).close(),
                        () -> Recorder.create(
                                        OutputStream.nullOutputStream(), DeviceDescription.named("x"), DeviceState.NONE)
                                .close(),
                        () -> DeviceDescription.named("x").with(EV_KEY, KEY_A),
                        () -> new EventCode(EV_KEY, KEY_A).name()))
                .allSatisfy(
                        entry -> assertThatThrownBy(entry::run).hasMessageEndingWith("install the package libevdev2"));
    }
}
