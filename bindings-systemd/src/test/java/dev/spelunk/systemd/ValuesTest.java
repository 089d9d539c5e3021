package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.unit.UnitNames;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
    private static final ZonedDateTime NOW = ZonedDateTime.parse("2026-03-04T15:06:07+01:00[Europe/Berlin]");
    private static final String CURSOR = "s=0123456789abcdef0123456789abcdef;i=8;t=60a2418890fc0";

    @TempDir
    Path folder;

    @Test
    void idsAgreeWithSystemdId128() {
        Rig.requireTools("systemd-id128");
        Id128 application = Id128.random();
        assertThat(application.toUuid().version()).isEqualTo(4);
        assertThat(Id128.of(application.toUuid())).isEqualTo(application).isNotEqualTo(Id128.random());
        assertThat(Id128.parse(application.toUuid().toString().toUpperCase(Locale.ROOT)))
                .isEqualTo(application);
        assertThat(Id128.boot())
                .hasToString(Command.of("systemd-id128", "boot-id").text());
        assertThat(Id128.boot(application).toUuid())
                .hasToString(Command.of("systemd-id128", "boot-id", "-ua", application)
                        .text());
        assertThatThrownBy(() -> Id128.parse("+" + "1".repeat(31))).hasMessageContaining("not a 128-bit id");
    }

    @ParameterizedTest
    @CsvSource({
        "2026-03-01, 2026-02-28T23:00:00Z",
        "26-3-1 14:05, 2026-03-01T13:05:00Z",
        "Sun 2026-03-01 14:05:09.25, 2026-03-01T13:05:09.250Z",
        "2026-03-01 14:05:09 UTC, 2026-03-01T14:05:09Z",
        "2026-03-01T14:05:09-05:00, 2026-03-01T19:05:09Z",
        "2026-03-01 Asia/Tokyo, 2026-02-28T15:00:00Z",
        "08:30, 2026-03-04T07:30:00Z",
        "now, 2026-03-04T14:06:07Z",
        "today, 2026-03-03T23:00:00Z",
        "yesterday, 2026-03-02T23:00:00Z",
        "tomorrow UTC, 2026-03-05T00:00:00Z",
        "-1h, 2026-03-04T13:06:07Z",
        "+1h30min, 2026-03-04T15:36:07Z",
        "2 days ago, 2026-03-02T14:06:07Z",
        "1.5 min left, 2026-03-04T14:07:37Z",
        "@1700000000.5, 2023-11-14T22:13:20.500Z"
    })
    void readsTimes(String text, Instant expected) {
        assertThat(Timestamps.parse(text, NOW)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "soon",
                "2026-02-30",
                "Mon 2026-03-01",
                "03/01/2026",
                "25:00",
                "-1 fortnight",
                "@",
                "-999999999999y",
                "today Mars/Base"
            })
    void refusesWhatIsNoTime(String text) {
        assertThatThrownBy(() -> Timestamps.parse(text, NOW))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("is not a time");
    }

    @Test
    void aCursorFileIsReplacedWhole() throws IOException {
        CursorFile file = new CursorFile(folder.resolve("cursor"));
        assertThat(file.read()).isEmpty();
        file.write("s=1");
        Path before = Files.createLink(folder.resolve("before"), file.path());
        file.write(CURSOR);
        assertThat(before).hasContent("s=1");
        assertThat(file.read()).contains(CURSOR);
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("before", "cursor");
        assertThatThrownBy(() -> new CursorFile(folder.resolve("no/cursor")).write(CURSOR))
                .hasMessageContaining("does not exist");
    }

    @Test
    void aCursorFileMayHaveBeenSavedByAnEditor() throws IOException {
        CursorFile file = new CursorFile(folder.resolve("cursor"));
        for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
            Files.writeString(file.path(), "\uFEFF " + CURSOR + "\r\n\r\n", charset);
            assertThat(file.read()).contains(CURSOR);
        }
        Files.writeString(file.path(), "\n");
        assertThat(file.read()).isEmpty();
        Files.writeString(file.path(), CURSOR + "\n" + CURSOR);
        assertThatThrownBy(file::read).hasMessageContaining("does not hold a journal cursor");
        assertThatThrownBy(new CursorFile(Path.of("/dev/zero"))::read).hasMessageContaining("does not hold");
    }

    @ParameterizedTest
    @ValueSource(strings = {".hidden-name.x", "a b/ü:\\_@"})
    void escapesUnitNamesAsSystemdEscapeDoes(String text) {
        Rig.requireTools("systemd-escape");
        assertThat(UnitNames.escape(text))
                .isEqualTo(
                        Command.shell("systemd-escape \"$(cat)\"").input(text).text());
        assertThat(UnitNames.unescape(UnitNames.escape(text))).isEqualTo(text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ssh", "a.b", "a.timer", "/", "/var//my-data/", "/dev/sda"})
    void completesUnitNamesAsSystemdEscapeDoes(String name) {
        Rig.requireTools("systemd-escape");
        assertThat(UnitNames.complete(name))
                .isEqualTo(Command.of("systemd-escape", "--mangle", name).text());
    }
}
