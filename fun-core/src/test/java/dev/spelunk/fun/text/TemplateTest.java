package dev.spelunk.fun.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.ExpressionException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TemplateTest {
    private static final Map<String, Object> DATA = Map.of(
            "name",
            "<moe>",
            "n",
            2,
            "items",
            List.of("a", "b"),
            "users",
            List.of(Map.of("id", 7)),
            "ages",
            new TreeMap<>(Map.of("x", 1, "y", 2)));

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            hello: <%= name %>                                         => hello: <moe>
            <b><%-name%></b>                                           => <b>&lt;moe&gt;</b>
            [<%= missing %>] <%= n * 21 %> <%= 7 % n %> 5%> <%= '%>' %>  => [] 42 1 5%> %>
            <% if n > 5 %>a<% else if n > 1 %>b<% else %>c<% end %>    => b
            <% if missing %>a<% else %>c<% end %>                      => c
            <% for item in items %><%= item + n %><% end %>            => a2b2
            <% for i, item in items %><% if i %>, <% end %><%= item %><% end %> => a, b
            <% for key, age in ages %><%= key %><%= age %><% end %>    => x1y2
            <% for name in users %><%= name.id %><% end %><%= name %>  => 7<moe>
            <% for x in missing %>x<% end %><% for x in n %><%= x %><% end %> => 2
            <%= name.class %><%= items[1] %>                           => b
            """)
    void renders(String template, String expected) {
        assertThat(Template.parse(template).render(DATA)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            a <%= n            => expected '%>' but found the end at column 8
            <%= %>             => expected a value but found the end at column 5
            <%= n n %>         => expected an operator or '%>' but found 'n' at column 7
            <% if n %>x        => this 'if' has no 'end' at column 4
            x<% end %>         => 'end' without an 'if' or 'for' at column 5
            <% print(n) %>     => expected if, else, for or end but found 'print' at column 4
            <% for x items %>  => expected 'in' but found 'items' at column 10
            <% if n %><% else %><% else %><% end %> => expected 'end' but found 'else' at column 24
            """)
    void saysWhereATemplateIsWrong(String template, String message) {
        assertThatThrownBy(() -> Template.parse(template))
                .isInstanceOf(ExpressionException.class)
                .hasMessageStartingWith(message + "\n");
    }

    @Test
    void takesOtherDelimiters() {
        assertThat(Template.parse("{% if n %}{{ name }}{{{ name }}}{% end %}<%= n %>", Delimiters.BRACES)
                        .render(DATA))
                .isEqualTo("&lt;moe&gt;<moe><%= n %>");
        Delimiters.Tag dollar = new Delimiters.Tag("${", "}");
        assertThat(Template.parse(
                                "${n}",
                                new Delimiters(dollar, new Delimiters.Tag("#{", "}"), new Delimiters.Tag("@{", "}")))
                        .render(DATA))
                .isEqualTo("2");
        assertThatThrownBy(() -> new Delimiters(dollar, dollar, dollar)).hasMessageContaining("of its own");
    }

    @Test
    void dataIsNeverReadAsATag() {
        assertThat(Template.parse("<%= x %>").render(Map.of("x", "<%= x %>"))).isEqualTo("<%= x %>");
    }

    @Test
    void limitsNestingAndExpressionsButNotText() {
        assertThat(Template.parse("<% if n %>".repeat(200) + "x" + "<% end %>".repeat(200))
                        .render(DATA))
                .isEqualTo("x");
        assertThatThrownBy(() -> Template.parse("<% if n %>".repeat(201))).hasMessageContaining("limit of 200");
        assertThatThrownBy(() -> Template.parse("<%= " + "1+".repeat(40_000) + "1 %>"))
                .hasMessageContaining("64 KiB");
        assertThat(Template.parse("<%= n %> ".repeat(20_000)).render(DATA)).hasSize(40_000);
    }

    @Test
    void readsFilesByTheirByteOrderMark(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("page");
        for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE")) {
            Files.writeString(file, "\uFEFFé<%= n %>", Charset.forName(charset));
            assertThat(Template.read(file, Delimiters.ANGLES).render(DATA)).isEqualTo("é2");
        }
        Files.writeString(file, "é<%= n %>", ISO_8859_1);
        assertThatThrownBy(() -> Template.read(file, Delimiters.ANGLES)).hasMessageContaining("save it as UTF-8");
    }

    @Test
    void escapesAndUnescapes() {
        assertThat(Html.escape("<a b=\"`'\">&lt;")).isEqualTo("&lt;a b=&quot;&#x60;&#x27;&quot;&gt;&amp;lt;");
        assertThat(Html.unescape("&lt;a b=&quot;&#x60;&#x27;&quot;&gt;&amp;lt;&nbsp;"))
                .isEqualTo("<a b=\"`'\">&lt;&nbsp;");
    }

    @Test
    void idsAreUniqueAcrossThreads() {
        assertThat(IntStream.range(0, 1000).parallel().mapToObj(_ -> Ids.uniqueId("id_")))
                .doesNotHaveDuplicates()
                .allMatch(id -> id.matches("id_\\d+"));
    }
}
