package dev.spelunk.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.InnerTests;
import dev.spelunk.rigs.Root;
import dev.spelunk.rigs.Slow;
import dev.spelunk.sql.raw.Sqlite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** The checks that depend on SQLite's version, on an older and a newer one. */
@Slow
class OtherVersionsTest {
    @Inner
    static class PlainCopies extends PlainCopyTest {}

    @Inner
    static class JsonDepths extends JsonDepthTest {}

    @Inner
    static class OldVersion {
        @Test
        void isLoaded() {
            Database.open().close();
            assertThat(Sqlite.sqlite3_libversion_number()).isLessThan(3_038_000);
        }
    }

    /** Only the JVM gets the old library. The judge stays this machine's sqlite3. */
    @TestFactory
    List<DynamicTest> onTheLibraryOfDebian11(@TempDir Path folder) throws IOException {
        Command.shell("cp \"$1\"/usr/lib/*/libsqlite3.so.0 \"$2\"", Root.DEBIAN_11.path(), folder)
                .succeed();
        String judge = "#!/bin/sh\nLD_LIBRARY_PATH= exec '%s' \"$@\"\n"
                .formatted(Command.shell("command -v sqlite3").text());
        assertThat(Files.writeString(folder.resolve("sqlite3"), judge).toFile().setExecutable(true))
                .isTrue();
        return InnerTests.run(
                java -> java.env("LD_LIBRARY_PATH", folder).env("PATH", folder + ":" + System.getenv("PATH")),
                OldVersion.class,
                PlainCopies.class,
                JsonDepths.class);
    }

    /** Its SQLite has binary JSON, and recurses in other places while it compiles. */
    @Test
    void noStatementEndsTheJvmOnDebian13() {
        Root.DEBIAN_13.run(Command.inside(JsonDepthTest.class, "onASmallStack")).succeed();
        Root.DEBIAN_13
                .run(Command.inside(ExhaustionTest.class, "deepStatements"))
                .succeed();
    }
}
