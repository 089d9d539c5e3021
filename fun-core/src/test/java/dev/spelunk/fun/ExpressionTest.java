package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpressionTest {
    private static Object value(String expression, Object x) {
        return Fn.lambda("|x| " + expression).call(x);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            1 + 2 * 3 - -1                => 8
            (1 + 2) * 3 % 4               => 1
            [6 / 3, 7 / 2, 1.5e1, 2 * 1.0] => [2, 3.5, 15.0, 2.0]
            -9223372036854775808          => -9223372036854775808
            'a' + "b" + 1                 => ab1
            ['3' + 1, '3' + '1']          => [4, 31]
            x + 1                         => null
            not 1 == 2 and !false         => true
            true or 1 / 0                 => true
            false && 1 / 0 || NOT true    => false
            ['10' > 9, '10' > '9', '03' == 3, '03' == '3'] => [true, false, true, false]
            [x == null, x != 1, x < 1, x >= 1, x == ''] => [true, true, false, false, false]
            9007199254740993 > 9007199254740992.0 => true
            [2 in [1, 2.0], '2' in [2], 3 not in [1], x in [null], 1 in []] => [true, true, true, true, false]
            ['abc' contains 'b', [1, 2] contains 2, [12] contains 2] => [true, true, false]
            ['a.log' like '*.log', 'a' like '?', 'b' like '[!a-c]', '*' like '\\*', 'ab' like 'a'] => [true, true, false, true, false]
            ['sda1' like 'sd[a-z][[:digit:]]', 'abc' like 'a*', 'abc' like '*b*', '' like '*'] => [true, true, true, true]
            ['sda1' matches '\\d$', 'sda' matches '^d'] => [true, false]
            [len('é😀'), upper('a'), lower('B'), trim(' c '), abs(-2), min(1, 2), max('a', 'b')] => [2, A, b, c, 2, 1, b]
            [number('1e2'), number('x'), text(1) + text(2), [5, 6][1]] => [100.0, null, 12, 6]
            """)
    void evaluates(String expression, String expected) {
        assertThat(String.valueOf(value(expression, null))).isEqualTo(expected);
    }

    @Test
    void wholeNumbersAreLongs() {
        assertThat(Fn.lambda("|a, b| a + b").call(1, 2)).isEqualTo(3L);
        assertThat(value("x[1].n", Map.of(1, Map.of("n", 5)))).isEqualTo(5L);
        assertThat(Fn.lambda("|| 0.5").call()).isEqualTo(0.5);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            9223372036854775807 + 1       => integer overflow
            -9223372036854775808 / -1     => integer overflow
            abs(-9223372036854775808)     => integer overflow
            9223372036854775808           => overflow
            1 / 0                         => division by zero
            1.5 % 0                       => division by zero
            'a' * 2                       => '*' needs numbers, not 'a'
            y                             => 'y' is not one of the parameters [x] at column 5
            exit(1)                       => 'exit' is not one of the functions
            x.getClass()                  => there are no methods
            len(1, 2)                     => len takes 1 arguments, not 2
            x === 1                         => compare with ==
            x == “a”                      => use straight quotes
            'open                         => the quote is never closed at column 5
            x matches '('                 => bad regular expression: Unclosed group at column 15
            """)
    void saysWhatIsWrong(String expression, String message) {
        assertThatThrownBy(() -> value(expression, null))
                .isInstanceOf(ExpressionException.class)
                .hasMessageContaining(message);
    }

    @Test
    void pointsAtASyntaxError() {
        assertThatThrownBy(() -> Fn.lambda("|a| a + * 2"))
                .hasMessage("expected a value but found '*' at column 9\n|a| a + * 2\n        ^");
        assertThatThrownBy(() -> Fn.lambda("|a|\r\n a a")).hasMessageContaining("line 2, column 4");
    }

    @Test
    void reachesIntoNoObject() {
        record Secret(String word) {}
        assertThat(value("[x.word, x.class, x['word']]", new Secret("s"))).hasToString("[null, null, null]");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"(;)", "[;]", "!;''", "abs(;)", "x*(;)", "x or x and x == 1 + 1 * (;)", "x[;]"})
    void nestsTo200EvenOnAVirtualThread(String open, String close) throws Exception {
        Query<Row> rows = Query.of(Seq.of(Row.of(Map.of("x", 0))));

        FutureTask<Long> atTheLimit =
                new FutureTask<>(() -> rows.where("x == 0 or " + open.repeat(200) + "x" + close.repeat(200))
                        .count());
        Thread.startVirtualThread(atTheLimit);
        assertThat(atTheLimit.get()).isEqualTo(1);
        assertThatThrownBy(() -> rows.where(open.repeat(201) + "x" + close.repeat(201)))
                .hasMessageContaining("limit of 200");
    }

    @Test
    void aLongFlatChainIsNotNesting() {
        Seq<Integer> many = Seq.range(0, 4000);
        assertThat(value(many.map(n -> "x == " + n).join(" or "), 3999)).isEqualTo(true);
        assertThat(value("x in [" + many.join(", ") + "]", 3999)).isEqualTo(true);
        assertThat(value(many.join(" + "), null)).isEqualTo(7_998_000L);
    }

    @Test
    void refusesTextPast64KiB() {
        assertThat(value(" ".repeat(65_531) + "1", null)).isEqualTo(1L);
        assertThatThrownBy(() -> value(" ".repeat(65_532) + "1", null)).hasMessageContaining("64 KiB");
        assertThatThrownBy(() -> value("'" + "é".repeat(40_000) + "'", null)).hasMessageContaining("64 KiB");
    }

    @Test
    void noPatternOverflowsTheStackOrRunsForEver() {
        assertThat(value("x matches '^(a|b)*$'", "ab".repeat(25_000))).isEqualTo(true);
        assertThatThrownBy(() -> value("x matches '^(.*a){30}$'", "a".repeat(40) + "!"))
                .hasMessageContaining("backtracks too much");
        assertThatThrownBy(() -> value("x matches '" + "(".repeat(30_000) + "'", ""))
                .isInstanceOf(ExpressionException.class);
        assertThat(value("x like '" + "*a".repeat(50) + "b'", "a".repeat(5000))).isEqualTo(false);
    }

    @Property(seed = "3", tries = 5000)
    void anyTextGivesAValueOrAnExpressionException(@ForAll("soup") List<String> tokens) {
        Throwable thrown = catchThrowable(() -> value(String.join(" ", tokens), Arrays.asList(1, null, "a")));
        assertThat(thrown == null || thrown instanceof ExpressionException)
                .as("%s", thrown)
                .isTrue();
    }

    @Provide
    Arbitrary<List<String>> soup() {
        return Arbitraries.of(
                        "x x x 1 -1 2.5 '[' '' null ( ) [ ] , . + - * / % == < in like matches contains not and or len min ? ' ` \\ \0"
                                .split(" "))
                .list()
                .ofMaxSize(6);
    }
}
