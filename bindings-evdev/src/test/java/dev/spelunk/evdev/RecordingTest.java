package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.BUS_USB;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_SW;
import static dev.spelunk.evdev.Codes.INPUT_PROP_DIRECT;
import static dev.spelunk.evdev.Codes.KEY_F7;
import static dev.spelunk.evdev.Codes.LED_CAPSL;
import static dev.spelunk.evdev.Codes.SW_LID;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Misuse;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordingTest {
    private static final List<InputEvent> EVENTS = List.of(
            InputEvent.of(1, EV_ABS, ABS_X, -5),
            InputEvent.of(1_700_000_000_123_456L, EV_KEY, 319, 1),
            InputEvent.of(1_700_000_000_123_456L, EV_ABS, ABS_X, 123_456));

    /** Prints what libevemu reads, in the form of {@link #describe}. */
    private static final String JUDGE = """
            #include <stdio.h>
            #include <evemu.h>
            int main(int argc, char **argv) {
                FILE *file = fopen(argv[1], "r");
                struct evemu_device *device = evemu_new(NULL);
                if (evemu_read(device, file) > 0) {
                    printf("%s\\n%04x %04x %04x %04x\\n", evemu_get_name(device), evemu_get_id_bustype(device), evemu_get_id_vendor(device),
                           evemu_get_id_product(device), evemu_get_id_version(device));
                    for (int property = 0; property < INPUT_PROP_CNT; property++)
                        if (evemu_has_prop(device, property)) printf("property %d\\n", property);
                    for (int type = 1; type < EV_CNT; type++)
                        for (int code = 0; code < KEY_CNT; code++)
                            if (evemu_has_event(device, type, code)) printf("has %d %d\\n", type, code);
                    for (int code = 0; code < ABS_CNT; code++)
                        if (evemu_has_event(device, EV_ABS, code))
                            printf("axis %d %d %d %d %d\\n", evemu_get_abs_minimum(device, code), evemu_get_abs_maximum(device, code),
                                   evemu_get_abs_fuzz(device, code), evemu_get_abs_flat(device, code), evemu_get_abs_resolution(device, code));
                } else {
                    rewind(file);
                }
                for (struct input_event event; evemu_read_event(file, &event) > 0;)
                    printf("%lld %d %d %d\\n", event.input_event_sec * 1000000LL + event.input_event_usec, event.type, event.code, event.value);
            }
            """;

    @TempDir
    Path folder;

    private static List<String> describe(Recording recording) {
        List<String> lines = new ArrayList<>();
        if (recording.hasDescription()) {
            DeviceDescription device = recording.description();
            lines.addAll(List.of(device.name(), device.ids().toString()));
            device.properties().forEach(property -> lines.add("property " + property));
            device.types().forEach(type -> device.codes(type).forEach(code -> lines.add("has " + type + " " + code)));
            device.axes()
                    .values()
                    .forEach(axis -> lines.add("axis %d %d %d %d %d"
                            .formatted(axis.min(), axis.max(), axis.fuzz(), axis.flat(), axis.resolution())));
        }
        recording
                .events()
                .forEach(event ->
                        lines.add(event.micros() + " " + event.type() + " " + event.code() + " " + event.value()));
        return lines;
    }

    private Path record(String name, DeviceDescription description, DeviceState state, Iterable<InputEvent> events) {
        try (Recorder recorder = Recorder.create(folder.resolve(name), description, state)) {
            events.forEach(recorder::write);
        }
        return folder.resolve(name);
    }

    private String clean() throws IOException {
        return Files.readString(record("clean", Samples.SCREEN, DeviceState.NONE, EVENTS));
    }

    private Recording read(String text) throws IOException {
        return Recording.read(Files.writeString(folder.resolve("text"), text));
    }

    @TestFactory
    Stream<DynamicTest> readsWhatEvemuReadsAndEvemuReadsWhatWeWrite() {
        Rig.require(Files.exists(Path.of("/usr/include/evemu.h")), "libevemu-dev");
        Path judge = Rig.compileC(folder, "judge", JUDGE, "-levemu");
        Path own = record(
                "own",
                Samples.KEYBOARD.withAllOf(Samples.SCREEN),
                new DeviceState(Set.of(), Set.of(LED_CAPSL), Set.of(SW_LID), Map.of(), List.of()),
                EVENTS);
        return Stream.concat(Stream.of(own), Rig.publicData("evemu").stream())
                .map(file -> DynamicTest.dynamicTest(file.getFileName().toString(), () -> {
                    Recording recording = Recording.read(file);
                    assertThat(describe(recording))
                            .isNotEmpty()
                            .isEqualTo(Command.of(judge, file).succeed().lines());
                    Recording copy = Recording.read(record(
                            "copy-" + file.getFileName(),
                            recording.description(),
                            recording.initialState(),
                            recording.events()));
                    assertThat(describe(copy))
                            .isEqualTo(Command.of(judge, copy).succeed().lines())
                            .endsWith(describe(recording).toArray(String[]::new));
                    assertThat(copy.initialState()).isEqualTo(recording.initialState());
                }));
    }

    /** Users keep these files: every later version has to read this one as it stands. */
    @Test
    void readsTheFormatThatTheFirstReleaseWrote() throws IOException {
        Recording recording = read("""
                # EVEMU 1.3
                N: Pad #2
                I: 0003 1234 abcd 0007
                P: 02 00 00 00 00 00 00 00
                B: 00 0b 00 00 00 00 00 00 00
                B: 01 00 00 00 00 00 00 00 00
                B: 01 02 00 00 00 00 00 00 00
                B: 03 01 00 00 00 00 00 00 00
                B: 05 01 00 00 00 00 00 00 00
                A: 00 -5 999 0 2 12
                S: 00 1
                E: 0.000001 0003 0000 -005\t# EV_ABS / ABS_X
                """);
        assertThat(recording.description())
                .isEqualTo(DeviceDescription.named("Pad #2")
                        .withIds(new DeviceIds(BUS_USB, 0x1234, 0xabcd, 7))
                        .withProperty(INPUT_PROP_DIRECT)
                        .with(EV_KEY, KEY_F7)
                        .with(EV_SW, SW_LID)
                        .withAxis(ABS_X, new AxisRange(-5, 999, 0, 2, 12)));
        assertThat(recording.initialState().switches()).containsExactly(SW_LID);
        assertThat(recording.events().toList()).containsExactly(EVENTS.getFirst());
    }

    @Test
    void readsTheSameHoweverItWasSaved() throws IOException {
        String clean = clean();
        for (String text : List.of(
                clean,
                clean.strip(),
                clean.replace("\n", "\r\n"),
                clean.replace("\n", "\r"),
                clean.replace("\n", " \t\n\n  # note\n "))) {
            for (String encoding : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
                for (String mark : List.of("", "\uFEFF")) {
                    Recording recording = Recording.read(
                            Files.writeString(folder.resolve("variant"), mark + text, Charset.forName(encoding)));
                    assertThat(List.of(
                                    recording.description(), recording.events().toList()))
                            .containsExactly(Samples.SCREEN, EVENTS);
                }
            }
        }
    }

    @Test
    void withoutADescriptionOneIsWorkedOut() throws IOException {
        String clean = clean();
        Recording recording = read(clean.substring(clean.indexOf("\nE:")));
        assertThat(recording.hasDescription()).isFalse();
        assertThat(recording.events().toList()).isEqualTo(EVENTS);
        assertThat(recording.description())
                .isEqualTo(DeviceDescription.named("Recorded device")
                        .with(EV_KEY, 319)
                        .withAxis(ABS_X, AxisRange.of(-5, 123_456)));
    }

    @Test
    void aCutAnywhereInTheLastEventYieldsTheOthersAndSaysSo() throws IOException {
        String clean = clean();
        for (int end = clean.lastIndexOf("\nE:") + 2; end <= clean.lastIndexOf('\t'); end++) {
            Recording recording = read(clean.substring(0, end));
            List<InputEvent> seen = new ArrayList<>();
            assertThatThrownBy(() -> recording.events().forEach(seen::add))
                    .isInstanceOfSatisfying(
                            RecordingException.class,
                            cut -> assertThat(cut.isCutOff()).isTrue())
                    .hasMessageStartingWith(folder + "/text:" + clean.lines().count() + ": the recording is cut off");
            assertThat(seen).isEqualTo(EVENTS.subList(0, 2));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "E: 0.5 0001 001e 1|expected seconds with six decimals, not '0.5'",
                "E: 0.000001 0001 1001e 1|expected a hexadecimal number up to ffff",
                "E: 0.000001 0001 001e 99999999999|expected a whole number of 32 bits",
                "E: 0.000001 0001|expected 4 numbers after E: and found 2",
                "A: 2f 0 2000000000 0 0|a device has 1 to 1024 slots",
                "hello|this is not a line of an evemu recording"
            })
    void aMalformedLineNamesItsFileAndNumber(String line, String problem) {
        assertThatThrownBy(() -> read("# EVEMU 1.3\n\n" + line + "\n").events().count())
                .isInstanceOf(RecordingException.class)
                .hasMessageStartingWith(folder + "/text:3: " + problem);
    }

    @Test
    void eventsThatNoDeviceCouldSendAreReadButGiveNoDescription() throws IOException {
        Recording recording = read("E: 1.000001 0003 002f 2005\n");
        assertThat(recording.events().map(InputEvent::value).toList()).containsExactly(2005);
        assertThatThrownBy(recording::description)
                .isInstanceOf(RecordingException.class)
                .hasMessage(folder + "/text: an event sets ABS_MT_SLOT to 2005, but a device has 1 to 1024 slots");
    }

    @Test
    void aLineWithoutEndIsRefusedAtTheLimit() {
        assertThatThrownBy(() -> read("N: " + "x".repeat(1 << 20))).hasMessageContaining("longer than the limit");
    }

    @Test
    void readsARawDumpThatCWrote() {
        Path dump = Rig.compileC(folder, "dump", """
                #include <linux/input.h>
                #include <stdio.h>
                int main(void) {
                    struct input_event events[] = {{{0, 1}, EV_ABS, ABS_X, -5}, {{1700000000, 123456}, EV_KEY, 319, 1}};
                    return fwrite(events, sizeof events, 1, stdout) != 1;
                }
                """);
        Command.shell("\"$1\" > \"$2/whole\"; head -c 30 \"$2/whole\" > \"$2/cut\"", dump, folder)
                .succeed();
        assertThat(Recording.read(folder.resolve("whole")).events().toList()).isEqualTo(EVENTS.subList(0, 2));
        assertThat(Recording.read(folder.resolve("cut")).events().take(1).toList())
                .isEqualTo(EVENTS.subList(0, 1));
        assertThatThrownBy(() -> Recording.read(folder.resolve("cut")).events().count())
                .hasMessageEndingWith("cut: event 2 is cut off");
    }

    @Test
    void aPipeIsReadOnce() throws IOException {
        try (OsPipe pipe = OsPipe.open()) {
            pipe.writer().write(clean().getBytes(UTF_8));
            Recording recording =
                    Recording.read(Path.of("/proc/self/fd/" + pipe.reader().number()));
            pipe.writer().close();
            assertThat(recording.events().toList()).isEqualTo(EVENTS);
            assertThatThrownBy(() -> recording.events().count()).hasMessageContaining("only once");
        }
    }

    @Test
    void framesEndAtEachReport() throws IOException {
        Recording recording = read("E: 0.000001 0002 0000 1\nE: 0.000001 0000 0000 0\nE: 0.000002 0000 0003 0\n");
        assertThat(recording
                        .frames()
                        .map(frame -> frame.events().size() + " " + frame.followsLoss())
                        .toList())
                .containsExactly("2 false", "1 true");
    }

    @Test
    void aRecorderHoldsNothingBackAndReplacesNothing() {
        Path file = folder.resolve("open");
        try (Recorder recorder = Recorder.create(file, Samples.MOUSE, DeviceState.NONE)) {
            recorder.write(EVENTS.getFirst());
            assertThat(Recording.read(file).events().count()).isOne();
        }
        assertThatThrownBy(() -> Recorder.create(file, Samples.MOUSE, DeviceState.NONE))
                .hasMessageContaining("EEXIST");
        Misuse.check(
                () -> Recorder.create(folder.resolve(UUID.randomUUID().toString()), Samples.MOUSE, DeviceState.NONE),
                recorder -> recorder.write(EVENTS.getFirst()));
    }

    @Test
    void aRecorderThatCannotWriteThrowsTheErrno() {
        try (Fd file = Fd.memfd("full");
                Recorder recorder = Recorder.create(file.asOutputStream(), Samples.MOUSE, DeviceState.NONE)) {
            file.fcntl(LibC.F_ADD_SEALS(), LibC.F_SEAL_GROW());
            assertThatThrownBy(() -> recorder.write(EVENTS.getFirst()))
                    .isInstanceOf(ErrnoException.class)
                    .hasMessage("write memfd:full: Operation not permitted (EPERM)");
        }
    }
}
