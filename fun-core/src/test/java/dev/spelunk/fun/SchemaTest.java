package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.internal.query.Schema;
import java.nio.file.attribute.FileTime;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaTest {
    private static final Instant NOON = Instant.parse("2024-05-01T12:00:00Z");
    private static final Seq<Row> ROWS = Seq.of(
            Row.of(Map.of("name", "a", "mode", "644", "time", NOON, "day", "monday", "on", true)),
            Row.of(Map.of(
                    "name", "b", "mode", "1777", "time", NOON.plusSeconds(500_000), "day", "friday", "on", false)),
            Row.of(Map.of("name", "c", "OTHER", "c")));
    private static final Query<Row> QUERY = Schema.open(List.of(
                    RowField.any("name"),
                    RowField.number("mode"),
                    RowField.time("time"),
                    RowField.oneOf("day", DayOfWeek.class),
                    RowField.bool("on")))
            .with((constant, _) -> constant.equals("both") ? List.of("a", "b") : List.of(constant), "name")
            .query(ROWS);

    private static String names(Query<Row> query) {
        return query.pluck("name").join(" ");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            mode == '0644'              => a
            '700' < mode                => b
            mode in ['01777', null]     => b c
            mode == null                => c
            mode like '6*'              => a
            on == 'true'                => a
            day == 'MONDAY'             => a
            'Friday' in day             => b
            day > 'g'                   => a
            name == 'both'              => a b
            name != 'both'              => c
            'both' != name              => c
            name not in ['both']        => c
            name == OTHER               => c
            """)
    void putsAConstantIntoTheFieldsOwnForm(String expression, String expected) {
        assertThat(names(QUERY.where(expression))).isEqualTo(expected);
    }

    @Test
    void takesTheJdksTimesAndEnums() {
        for (Object time : List.of(
                NOON.atZone(ZoneOffset.UTC),
                NOON.atOffset(ZoneOffset.ofHours(2)),
                FileTime.from(NOON),
                LocalDate.of(2024, 5, 4),
                LocalDate.of(2024, 5, 4).atStartOfDay())) {
            assertThat(names(QUERY.where("time <= ?", time))).as("%s", time).isEqualTo("a");
        }
        assertThat(names(QUERY.where("day in ?", List.of(DayOfWeek.FRIDAY)))).isEqualTo("b");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            on and mode > '1M'    => the field mode holds a number, not '1M' (write 1M without quotes, or pass a number from Java), in the test at column 8
            mode in [1, 'x']      => holds a number, not 'x'
            'yesterday' < time    => the field time holds a time such as
            time > '2022-10-1'    => not '2022-10-1'
            time > 1700000000     => not 1700000000
            on == 1               => holds true or false, not 1
            on > false            => no order
            day != 'someday'      => holds one of monday, tuesday
            day < 3               => holds one of monday, tuesday
            OTHER == sshd         => unknown field 'sshd' (put text in quotes)
            name in [a.log, 'b']  => unknown field 'a.log' (put text in quotes)
            """)
    void refusesWhatCannotBeMeant(String expression, String message) {
        assertThatThrownBy(() -> QUERY.where(expression))
                .isInstanceOf(ExpressionException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aNameThatRowsSeldomHaveIsDoubted() {
        Query<Row> open = Schema.open(List.of(RowField.text("MESSAGE"), RowField.number("_PID")))
                .query(Seq.of());
        assertThat(open.where("message contains 'a' and pid == 1 and ID_BUS == USB")
                        .warnings())
                .containsExactly(
                        "rows seldom have a field message; did you mean MESSAGE?",
                        "rows seldom have a field pid; did you mean _PID?",
                        "USB is read as a field; for text, write 'USB'");
        assertThat(open.where("`message` contains 'a' and ID_BUS == `USB` and PARENT == _PID")
                        .warnings())
                .isEmpty();
    }

    @Test
    void oneExpressionIsReadAnewForEachSchema() {
        assertThat(names(QUERY.where("mode == '0644'"))).isEqualTo("a");
        assertThat(names(Query.of(ROWS).where("mode == '0644'"))).isEmpty();
    }

    @Test
    void overKeepsTheConditionsAndTheSchema() {
        Query<Row> other = QUERY.where("name == 'both'").over(ROWS.reverse());
        assertThat(names(other)).isEqualTo("b a");
        assertThat(names(other.where("mode == '0644'"))).isEqualTo("a");
    }
}
