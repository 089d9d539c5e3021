package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.BUS_USB;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_MSC;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.MSC_SCAN;
import static dev.spelunk.evdev.Codes.SYN_REPORT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The three text formats, as they reach a bug report. */
class PastedTest {
    private static final String EVEMU = """
            # EVEMU 1.3
            #   Event type 3 (EV_ABS)
            #     Event code 0 (ABS_X)
            #       Value        7
            N: Pad "2"
            I: 0003 1234 abcd 0007
            B: 03 01 00 00 00 00 00 00 00
            B: 04 10 00 00 00 00 00 00 00
            A: 00 -5 999 1 2 12
            E: 1.000002 0004 0004 458756
            E: 1.000002 0003 0000 -005
            E: 1.000002 0000 0000 0000
            """;
    private static final String EVTEST = """
            Input driver version is 1.0.1
            Input device ID: bus 0x3 vendor 0x1234 product 0xabcd version 0x7
            Input device name: "Pad "2""
            Supported events:
              Event type 0 (EV_SYN)
              Event type 3 (EV_ABS)
                Event code 0 (ABS_X)
                  Value      7
                  Min       -5
                  Max      999
                  Fuzz       1
                  Flat       2
                  Resolution      12
              Event type 4 (EV_MSC)
                Event code 4 (MSC_SCAN)
            Properties:
            Testing ... (interrupt to exit)
            Event: time 1.000002, type 4 (EV_MSC), code 4 (MSC_SCAN), value 70004
            aEvent: time 1.000002, type 3 (EV_ABS), code 0 (ABS_X), value -5
            Event: time 1.000002, -------------- SYN_REPORT ------------
            """;
    private static final String LIBINPUT = """
            # libinput record
            version: 1
            ndevices: 1
            devices:
            - node: /dev/input/event3
              evdev:
                name: "Pad "2""
                id: [3, 4660, 43981, 7]
                codes:
                  3: [0] # EV_ABS
                  4: [4]
                absinfo:
                  0: [-5, 999, 1, 2, 12]
                properties: []
              quirks:
              events:
              - evdev:
                - [  1,      2,   4,   4, 458756] # EV_MSC / MSC_SCAN
              - libinput:
                - {time: 1.0, type: POINTER_MOTION}
              - evdev:
                - [  1,      2,   3,   0,     -5]
                - [  1,      2,   0,   0,      0]
            """;
    private static final List<String> ALL = List.of(EVEMU, EVTEST, LIBINPUT);
    private static final List<InputEvent> EVENTS = List.of(
            InputEvent.of(1_000_002, EV_MSC, MSC_SCAN, 0x70004),
            InputEvent.of(1_000_002, EV_ABS, ABS_X, -5),
            InputEvent.of(1_000_002, EV_SYN, SYN_REPORT, 0));

    @TempDir
    Path folder;

    private Recording read(String text) throws IOException {
        return Recording.read(Files.writeString(folder.resolve("text"), text));
    }

    @Test
    void whatIsPastedAroundARecordingIsPassedOver() throws IOException {
        DeviceDescription pad = DeviceDescription.named("Pad \"2\"")
                .withIds(new DeviceIds(BUS_USB, 0x1234, 0xabcd, 7))
                .with(EV_MSC, MSC_SCAN)
                .withAxis(ABS_X, new AxisRange(-5, 999, 1, 2, 12));
        for (String clean : ALL) {
            for (String text : List.of(
                    clean,
                    clean.strip(),
                    clean.replace(", ", ",\u00a0"),
                    clean.replace("\n", "\r\n"),
                    "user@box:~$ sudo record\n[sudo] password for user:\n" + clean + "^C\nuser@box:~$ ",
                    "It does this:\n```\n" + clean + "```\nAny idea?\n- thanks\n",
                    "The log:\n\n" + clean.indent(4) + "\nThat is all.\n")) {
                Recording recording = read(text);
                assertThat(recording.description()).as(text).isEqualTo(pad);
                assertThat(recording.events().toList()).as(text).isEqualTo(EVENTS);
                assertThat(recording.description().axisValue(ABS_X)).isEqualTo(clean.equals(LIBINPUT) ? 0 : 7);
            }
        }
    }

    @Test
    void aLogOfEvtestNeedsNoHeading() throws IOException {
        Recording recording = read(EVTEST.substring(EVTEST.indexOf("Event: ")));
        assertThat(recording.hasDescription()).isFalse();
        assertThat(recording.events().toList()).isEqualTo(EVENTS);
    }

    @Test
    void kernelMessagesInALogOfEvtestArePassedOverWithOneWarning() throws IOException {
        String message = "[   61.100000] keypad: interrupt\n";
        int last = EVTEST.lastIndexOf("Event: ");
        for (int at = last; at < EVTEST.length(); at++) {
            Recording recording = read(message + EVTEST.substring(0, at) + message + message + EVTEST.substring(at));
            List<RecordingException> warnings = new ArrayList<>();
            recording.onWarning(warnings::add);
            assertThat(recording.events().toList()).isEqualTo(EVENTS);
            assertThat(recording.events().count()).isEqualTo(EVENTS.size());
            assertThat(warnings).singleElement().asString().contains("kernel messages");
        }
    }

    @Test
    void aBrokenLineInsideIsAnErrorAndACutSaysSo() {
        for (String clean : ALL) {
            int last = clean.stripTrailing().lastIndexOf('\n') + 1;
            for (String broken : List.of("oops\n", clean.substring(last, last + 20) + "\n")) {
                String text = clean.substring(0, last) + broken + clean.substring(last);
                assertThatThrownBy(() -> read(text).events().count())
                        .as(text)
                        .hasMessageStartingWith(
                                folder + "/text:" + clean.lines().count() + ": ");
            }
            assertThatThrownBy(
                            () -> read(clean.substring(0, last + 20)).events().count())
                    .hasMessageContaining(clean.lines().count() + ": the recording is cut off");
        }
    }

    @Test
    void aFileWithoutARecordingIsAnError() {
        assertThatThrownBy(() -> read("")).hasMessageEndingWith("the file is empty");
        assertThatThrownBy(() -> read("# EVEMU 1.3\n")).hasMessageContaining("there is no recording");
        assertThatThrownBy(() -> read("$ ls\nnotes\n")).hasMessageContaining("there is no recording");
    }

    @Test
    void oneOfSeveralDevicesHasToBeChosen() throws IOException {
        String two = LIBINPUT.replace("ndevices: 1", "ndevices: 2")
                + LIBINPUT.substring(LIBINPUT.indexOf("- node")).replace("Pad", "Pen");
        assertThatThrownBy(() -> read(two)).hasMessageContaining("choose a device from 1 to 2");
        Recording second = Recording.read(folder.resolve("text"), 2);
        assertThat(second.description().name()).startsWith("Pen");
        assertThat(second.events().toList()).isEqualTo(EVENTS);
        assertThatThrownBy(() -> Recording.read(folder.resolve("text"), 3)).hasMessageContaining("no device 3");
    }

    @Test
    void aQuoteThatNeverClosesIsRefusedBeforeItFillsTheHeap() {
        String endless = LIBINPUT.substring(0, LIBINPUT.indexOf("  - evdev:")) + "  - note: \""
                + ("y".repeat(50_000) + "\n    ").repeat(30);
        assertThatThrownBy(() -> read(endless).events().count())
                .isInstanceOf(RecordingException.class)
                .hasMessageContaining("a value is longer than");
    }

    @Test
    void damageGivesEventsOrARecordingException() {
        Random random = new Random(1);
        List<String> junk = List.of(
                "", "\n", " ", "-", "9", "99999999999", "[", "]", ":", "\"", "#", "^C", "é", "\0", "*a", "{", "---\n");
        int refused = 0;
        int cases = Integer.getInteger("fuzz.cases", 1500);
        for (int i = 0; i < cases; i++) {
            StringBuilder text = new StringBuilder(ALL.get(i % ALL.size()));
            for (int edits = random.nextInt(1, 4); edits > 0; edits--) {
                int at = random.nextInt(text.length());
                text.replace(at, at + random.nextInt(6), junk.get(random.nextInt(junk.size())));
            }
            Throwable thrown = catchThrowable(() -> {
                Recording recording = read(text.toString());
                recording.description().kinds();
                recording.touches().count();
            });
            if (thrown != null) {
                assertThat(thrown).as(text.toString()).isInstanceOf(RecordingException.class);
                refused++;
            }
        }
        assertThat(refused).isBetween(cases / 10, cases - cases / 20);
    }
}
