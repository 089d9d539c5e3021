package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.generator.Loading;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.RawLayerContract;
import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.constantpool.MethodRefEntry;
import java.lang.classfile.constantpool.PoolEntry;
import java.lang.classfile.constantpool.StringEntry;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class RawLayerTest extends RawLayerContract {
    RawLayerTest() {
        super(LibC.class);
    }

    @Test
    void coversTheLibrary() throws IOException {
        assertThat(functions())
                .hasSizeGreaterThanOrEqualTo(600)
                .contains("puts", "printf", "qsort", "socket", "cos")
                .doesNotContain("fork", "vfork", "clone");
    }

    @Test
    void newerFunctionsNameTheirRelease() throws IOException {
        assertKnowsReleasesAfter("glibc 2.28", "libc.so.6", "libm.so.6");
    }

    /** With the test above, this is the check for glibc 2.28: a wrapper may name a newer function only to ask for it. */
    @Test
    void theWrappersNeedNothingNewerThanGlibc228() throws IOException {
        Set<String> named = new TreeSet<>();
        Set<String> newer = Loading.since(Path.of("src/main/jextract")).keySet();
        for (Path file : Dir.walk(Path.of("target/classes"))
                .where("name like '*.class' and not path like '*/raw/*'")
                .map(DirEntry::path)
                .toList()) {
            for (PoolEntry entry : ClassFile.of().parse(file).constantPool()) {
                String name = switch (entry) {
                    case StringEntry text -> text.stringValue();
                    case MethodRefEntry method
                    when method.owner().asInternalName().endsWith("/LibC") ->
                        method.name().stringValue();
                    default -> "";
                };
                if (newer.contains(name)) {
                    named.add(name);
                }
            }
        }
        Set<String> systemCalls = Set.of("getcpu", "getdents64", "pidfd_open", "pidfd_send_signal");
        Set<String> substituted =
                Set.of("posix_spawn_file_actions_addchdir_np", "posix_spawn_file_actions_addclosefrom_np");
        assertThat(named)
                .containsAll(substituted)
                .allMatch(name -> systemCalls.contains(name) || substituted.contains(name));
    }
}
