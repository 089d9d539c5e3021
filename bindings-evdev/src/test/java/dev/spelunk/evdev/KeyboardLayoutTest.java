package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.KEY_LEFTSHIFT;
import static dev.spelunk.evdev.Codes.LED_NUML;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Misuse;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyboardLayoutTest {
    /** Events from names such as {@code A}, which is tapped, and {@code +LEFTSHIFT}, {@code *A} (repeat) or {@code -A}. */
    private static Seq<InputEvent> keys(String script) {
        return Seq.of(script.split(" ")).flatMap(word -> {
            int value = "-+*".indexOf(word.charAt(0));
            int code = EventCode.named("KEY_" + word.substring(value < 0 ? 0 : 1))
                    .orElseThrow()
                    .code();
            return (value < 0 ? Seq.of(1, 0) : Seq.of(value)).map(each -> InputEvent.of(0, EV_KEY, code, each));
        });
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "us|+LEFTSHIFT *LEFTSHIFT Y -LEFTSHIFT Z 2|Yz2",
                "de|+LEFTSHIFT Y 2 -LEFTSHIFT Z MINUS +RIGHTALT Q -RIGHTALT|Z\"yß@",
                "de|EQUAL +LEFTSHIFT E -LEFTSHIFT GRAVE SPACE E|É^e",
                "de(nodeadkeys)|EQUAL E|´e",
                "us|COMPOSE O C COMPOSE S S|©ß",
                "us|CAPSLOCK A CAPSLOCK +A *A *A -A|Aaaa",
                "us|KP1 NUMLOCK KP2 KPENTER A B BACKSPACE|2/a",
                "ru|Q|й"
            })
    void keysGiveTheLayoutsText(String name, String script, String lines) {
        try (KeyboardLayout layout = KeyboardLayout.open(name, "compose:menu")) {
            assertThat(String.join("/", layout.lines(keys(script), DeviceState.NONE)))
                    .isEqualTo(lines);
        }
    }

    @Test
    void locksAndKeysFromBeforeCount() {
        try (KeyboardLayout layout = KeyboardLayout.open("us")) {
            DeviceState start = new DeviceState(Set.of(KEY_LEFTSHIFT), Set.of(LED_NUML), Set.of(), Map.of(), List.of());
            assertThat(layout.text(keys("A -LEFTSHIFT KP7"), start).toList()).containsExactly("A", "7");
        }
    }

    @ParameterizedTest
    @CsvSource({"us,©→", "de,äÖß€éÂ", "fr,éèçëÔ", "us(intl),ñÿ", "de(neo),äα", "cz,ěŘů"})
    void whatIsTypedReadsBack(String name, String own) {
        String text =
                IntStream.range(' ', 127).mapToObj(Character::toString).collect(Collectors.joining()) + "\t\n" + own;
        try (KeyboardLayout layout = KeyboardLayout.open(name, "compose:menu")) {
            assertThat(String.join("", layout.text(Seq.from(layout.keystrokes(text)), DeviceState.NONE)))
                    .isEqualTo(text);
        }
    }

    @Test
    void typesWithTheKeysThatAPersonWouldUse() {
        try (KeyboardLayout layout = KeyboardLayout.open("de")) {
            assertThat(layout.keystrokes("Z@e\u0301\r\n").stream()
                            .filter(event -> event.value() == 1)
                            .map(InputEvent::codeName))
                    .containsExactly(
                            "KEY_LEFTSHIFT", "KEY_Y", "KEY_RIGHTALT", "KEY_Q", "KEY_EQUAL", "KEY_E", "KEY_ENTER");
            assertThatThrownBy(() -> layout.keystrokes("a😀"))
                    .hasMessage("the layout de cannot type U+1F600 GRINNING FACE");
        }
    }

    @Test
    void anUnknownLayoutIsRefused() {
        for (String name : List.of("klingon", "de(nothing)", "", "../de", "us,de")) {
            assertThatThrownBy(() -> KeyboardLayout.open(name))
                    .hasMessageStartingWith("there is no keyboard layout '" + name);
        }
    }

    @Test
    void withstandsMisuse() {
        Misuse.check(
                () -> KeyboardLayout.open("de"),
                layout -> layout.text(keys("A"), DeviceState.NONE).count());
    }
}
