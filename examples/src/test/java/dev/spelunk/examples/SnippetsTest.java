package dev.spelunk.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.fs.Fs;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles every Java block of the manual against the exported API, with nothing imported but whole
 * modules.
 */
class SnippetsTest {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```java\n(.*?)^```$");
    private static final Pattern IMPORT = Pattern.compile("(?m)^import .*$");

    @TempDir Path folder;

    @Test
    void everySnippetCompiles() throws IOException {
        List<String> arguments =
                new ArrayList<>(
                        List.of(
                                "-proc:none",
                                "-d",
                                folder.toString(),
                                "-p",
                                Libraries.modulePath(),
                                "--add-modules",
                                "ALL-MODULE-PATH"));
        String modules =
                Libraries.NAMES.stream()
                        .map(name -> "import module dev.spelunk." + name + "; ")
                        .collect(Collectors.joining());
        List<Path> pages = new ArrayList<>(Fs.glob("../{.,docs}/*.md").toList());
        int snippets = 0;
        for (Path page : pages) {
            String text = Files.readString(page);
            for (Matcher block = BLOCK.matcher(text); block.find(); snippets++) {
                String name =
                        page.getFileName().toString().replaceAll("\\W", "_")
                                + "_"
                                + text.substring(0, block.start()).lines().count();
                String code = block.group(1);
                String imports =
                        IMPORT.matcher(code)
                                .results()
                                .map(found -> found.group() + " ")
                                .collect(Collectors.joining());
                // A block with a main method is a whole program, and has to bring its own imports.
                String source =
                        code.contains("void main(")
                                ? code
                                : modules
                                        + imports
                                        + "void main() throws Exception {\n"
                                        + IMPORT.matcher(code).replaceAll("")
                                        + "}";
                arguments.add(Files.writeString(folder.resolve(name + ".java"), source).toString());
            }
        }
        StringWriter errors = new StringWriter();
        int status =
                ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(
                                new PrintWriter(errors),
                                new PrintWriter(errors),
                                arguments.toArray(String[]::new));
        assertThat(status).as(errors.toString()).isZero();
        assertThat(snippets).isGreaterThan(20);
    }
}
