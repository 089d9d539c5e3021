package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.cli.Spelunk;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.MockMachine;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Opens the pages in a real browser, and reads back what it made of them. */
@Slow
class BrowserTest {
    private static final String HOSTILE = "<img src=x onerror=document.title=1>";
    private static final String AS_TEXT = "&lt;img src=x onerror=document.title=1&gt;";

    @TempDir
    Path folder;

    private static Command spelunk(Object... arguments) {
        return Command.java(Spelunk.class).with(arguments).with("-o", "html");
    }

    private String dom(String page) throws IOException {
        Rig.requireTools("chromium");
        Path file = Files.writeString(folder.resolve("page.html"), page);
        // In a network namespace of its own, so that it reaches nothing. There it is root, which its sandbox refuses.
        return Command.of(
                        "chromium",
                        "--headless",
                        "--no-sandbox",
                        "--disable-gpu",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--user-data-dir=" + folder.resolve("profile"),
                        "--dump-dom",
                        file.toUri())
                .env("HOME", folder)
                .isolated("")
                .text();
    }

    @Test
    void hostileTextStaysText() throws IOException {
        Path tree = Files.createDirectory(folder.resolve(HOSTILE));
        Files.createFile(tree.resolve("\"'>" + HOSTILE));
        Path journal = Journals.write(
                folder.resolve("a.journal"),
                List.of(Journals.entry(
                        Journals.EPOCH, 1, 1, "MESSAGE=</td></table><script>document.title=1</script>" + HOSTILE)));
        for (Command listing : List.of(
                spelunk("files", tree), MockMachine.run(spelunk("lsblk")), spelunk("journal", "--file", journal))) {
            // Without the page's policy, so that it is the escaping that is tested.
            String dom = dom(listing.text().replaceFirst("<meta http-equiv.*", ""));
            assertThat(dom)
                    .contains(AS_TEXT)
                    .doesNotContain("<img", "<title>1<")
                    .containsOnlyOnce("<script>");
        }
    }

    @Test
    void thePagesOwnScriptRunsUnderItsPolicyAndSortsNumbersAsNumbers() throws IOException {
        String page = MockMachine.run(spelunk("lsblk", "-w", "type == 'part'", "--fields", "name,size"))
                .text();
        assertThat(dom(page)).contains("· 3 rows</span>");
        String click = "<script>addEventListener('load', () => document.querySelectorAll('th')[1].click())</script>";
        assertThat(dom(page.replaceFirst("<meta http-equiv.*", click)))
                .containsSubsequence("aria-sort=\"ascending\"", "512.0 MiB", "50.5 GiB", "1.8 TiB");
    }

    @Test
    void aNumbersHeadingEndsWhereTheNumbersDo() throws IOException {
        String measure = """
                <script>addEventListener('load', () => {
                  const end = query => {
                    const text = document.createRange();
                    text.selectNodeContents(document.querySelector(query));
                    return text.getBoundingClientRect().right;
                  };
                  document.title = 'apart by ' + Math.round(Math.abs(end('th.number button') - end('td.number')));
                })</script>""";
        String page = MockMachine.run(spelunk("lsblk", "--fields", "name,size")).text();
        assertThat(dom(page.replaceFirst("<meta http-equiv.*", measure))).contains("<title>apart by 0<");
    }
}
