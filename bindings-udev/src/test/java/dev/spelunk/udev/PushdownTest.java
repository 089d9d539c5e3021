package dev.spelunk.udev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.MockMachine;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PushdownTest {
    private static final List<String> FIELDS = List.of(
            "subsystem",
            "subsystem",
            "sysname",
            "devtype",
            "driver",
            "tags",
            "parent",
            "ancestors",
            "ODD",
            "COUNT",
            "ID_BUS",
            "MAJOR",
            "LATIN",
            "attr.odd",
            "attr.size",
            "attr.dev",
            "attr.descriptors",
            "attr.driver",
            "attr.power/control");

    @Test
    void anyQueryEqualsPlainFilteringOnThisMachine() {
        try (Udev udev = Udev.open()) {
            check(udev.devices(), 60);
        }
    }

    @Test
    void anyQueryEqualsPlainFilteringOnAwkwardValues() {
        MockMachine.run(Command.inside(PushdownTest.class, "onTheMockMachine")).succeed();
    }

    @Test
    void refusesTextWithoutQuotesAndConstantsOfTheWrongKind() {
        try (Udev udev = Udev.open()) {
            assertThatThrownBy(() -> udev.devices().where("driver == virtio_blk"))
                    .hasMessageContaining("in quotes");
            assertThatThrownBy(() -> udev.blockDevices().where("size > '1G'")).hasMessageContaining("holds a number");
            assertThat(udev.devices().where("subsystem == SUBSYSTEM and syspath != parent and sysname != attr.none"))
                    .hasSameSizeAs(udev.devices());
        }
    }

    static void onTheMockMachine() {
        try (Udev udev = Udev.open()) {
            check(udev.devices(), 500);
            check(udev.bySyspath(MockMachine.USB).orElseThrow().descendants(), 100);
        }
    }

    private static void check(Query<Device> source, int queries) {
        List<Device> all = source.toList();
        Random random = new Random(5);
        int narrowedAndFound = 0;
        for (int i = 0; i < queries; i++) {
            List<Object> arguments = new ArrayList<>();
            String where = expression(random, all.get(random.nextInt(all.size())), arguments, 2);
            Query<Device> query = source.where(where, arguments.toArray());
            List<String> plain = Query.of(Seq.from(all))
                    .where(where, arguments.toArray())
                    .map(Device::syspath)
                    .toList();
            assertThat(query.map(Device::syspath).toList())
                    .as("%s with %s%n%s", where, arguments, query.explain())
                    .containsExactlyInAnyOrderElementsOf(plain);
            narrowedAndFound += query.explain().contains("add_match") && !plain.isEmpty() ? 1 : 0;
        }
        assertThat(narrowedAndFound)
                .as("queries that libudev narrowed and that found something")
                .isGreaterThan(queries / 20);
    }

    /** Built around one device's own values, so that many queries find something. */
    private static String expression(Random random, Device device, List<Object> arguments, int depth) {
        int shape = depth == 0 ? 9 : random.nextInt(10);
        if (shape < 5) {
            String left = expression(random, device, arguments, depth - 1);
            return shape == 0
                    ? "not (" + left + ")"
                    : "(" + left + (shape < 4 ? " and " : " or ") + expression(random, device, arguments, depth - 1)
                            + ")";
        }
        List<String> present =
                FIELDS.stream().filter(name -> !values(device, name).isEmpty()).toList();
        List<String> choices = random.nextInt(5) == 0 ? FIELDS : present;
        String field = choices.get(random.nextInt(choices.size()));
        List<?> values = values(device, field);
        String value = values.isEmpty()
                ? "a*"
                : values.get(random.nextInt(values.size())).toString();
        int cut = random.nextInt(value.length() + 1);
        String operator = List.of("==", "==", "==", "like", "like", "in", "!=", ">=", "contains")
                .get(random.nextInt(9));
        arguments.add(
                switch (operator) {
                    case "like" ->
                        value.substring(0, cut)
                                + List.of("*", "?", "[a-z0-9]", "\\", "[", "").get(random.nextInt(6))
                                + value.substring(Math.min(cut + 1, value.length()));
                    case "in" -> List.of(value, "[ab]c", 3L);
                    case "!=" -> random.nextBoolean() ? null : value;
                    default ->
                        value.matches("[0-9]{1,9}") && random.nextBoolean() ? (Object) Long.valueOf(value) : value;
                });
        return "`" + field + "` " + operator + " ?";
    }

    private static List<?> values(Device device, String field) {
        Object value = device.field(field);
        return value == null ? List.of() : value instanceof List<?> several ? several : List.of(value);
    }

    @Test
    void explainsEachKindOfMatch() {
        try (Udev udev = Udev.open()) {
            String where = "subsystem in ['usb', 'a*'] and sysname like 'sd?1' and ID_BUS != null and ID_MODEL == 'x'"
                    + " and attr.size == '0' and tags == 'seat' and ancestors == '/sys/devices/platform'";
            assertThat(udev.devices()
                            .where(where)
                            .explain()
                            .replace("source: udev_enumerate_add_match_", "")
                            .lines())
                    .containsExactly(
                            "subsystem usb",
                            "subsystem a\\*",
                            "sysname sd*",
                            "property ID_BUS=*",
                            "sysattr size=0",
                            "tag seat",
                            "parent /sys/devices/platform",
                            "index: subsystem == 'usb' or subsystem == 'a*'",
                            "index: sysname like 'sd?1'",
                            "index: ID_BUS != null",
                            "index: attr.size == '0'",
                            "index: tags == 'seat'",
                            "index: ancestors == '/sys/devices/platform'",
                            "filter: " + where);
        }
    }
}
