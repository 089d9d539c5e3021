package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Seq;
import dev.spelunk.generator.Generate;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.InnerTests;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Root;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Runs one set of checks, with the classes of this build, on each kind of system that users have. */
class PortabilityTest {
    private static final Class<?>[] CHECKS = {PortableLibcChecks.class, PortableChecks.class};

    /** The system's own journald and bus, and a made-up login. */
    private static Command amongDaemons(Command command) {
        String login = "mkdir -p /run/systemd/users; printf 'STATE=active\\nSESSIONS=1\\n' >/run/systemd/users/0\n";
        // journald keeps the few devices that it was given, and the checks get the others back.
        return command.under(
                        "unshare", "-m", "bash", "-euc", "umount -l /dev\n" + login + Sandbox.BUS + "\"$@\"", "bash")
                .isolated(Journals.PRIVATE_JOURNALD);
    }

    private static List<DynamicTest> preloading(String allocator) {
        Rig.require(Command.of("true").env("LD_PRELOAD", allocator).run().err().isEmpty(), allocator);
        return InnerTests.run(java -> amongDaemons(java.under("env", "LD_PRELOAD=" + allocator)), CHECKS);
    }

    @TestFactory
    List<DynamicTest> underJemalloc() {
        return preloading("libjemalloc.so.2");
    }

    @TestFactory
    List<DynamicTest> underTcmalloc() {
        return preloading("libtcmalloc_minimal.so.4");
    }

    @Slow
    @TestFactory
    List<DynamicTest> onDebian11() {
        return InnerTests.run(java -> Root.DEBIAN_11.run(amongDaemons(java)), CHECKS);
    }

    @Slow
    @TestFactory
    List<DynamicTest> onDebian13() {
        return InnerTests.run(java -> Root.DEBIAN_13.run(amongDaemons(java)), CHECKS);
    }

    @Slow
    @TestFactory
    List<DynamicTest> onAarch64() {
        return Guest.ARM64.run(
                PortabilityTest::amongDaemons, PortableLibcChecks.class, PortableChecks.class, UinputCheck.class);
    }

    /** journald 257 drops what is larger, and tells only its own log. */
    @Slow
    @Test
    void anUnprivilegedEntryOver32MiBArrivesOrIsRefused() {
        Rig.require(Rig.isRoot(), "root, to become another user");
        Command sender = Command.inside(LargeEntries.class, "send");
        String roomy = Journals.PRIVATE_JOURNALD.replace("RuntimeMaxUse=256M", "RuntimeMaxUse=1G");
        assertThat(Root.DEBIAN_13.run(sender.isolated(roomy)).text()).isEqualTo("31 arrived\n33 refused");
        assertThat(Root.DEBIAN_11.run(sender.isolated(roomy)).text()).isEqualTo("31 arrived\n33 arrived");
    }

    /** Also without the other architecture's headers, which that root does not have. */
    @Slow
    @Test
    void theLibrariesCompileAgainstTheHeadersOfDebian11(@TempDir Path folder) throws IOException {
        Rig.requireTools("castxml");
        Path old = Root.DEBIAN_11.path();
        String castxml = Command.shell("command -v castxml").text();
        String redirected =
                "#!/bin/bash\nexec '%s' --sysroot=\"$OLD\" \"${@/#-I\\/usr/-I$OLD/usr}\"\n".formatted(castxml);
        Fs.chmod(Files.writeString(folder.resolve("castxml"), redirected), 0755);
        String script = """
                cd "$1"
                for cross in /usr/*-linux-gnu; do mount -t tmpfs none "$cross"; done
                for module in bindings-* sql screen; do
                    PATH=$2:$PATH "${@:4}" "$module/src/main/jextract" "$2/$module" headers "$([[ $module == bindings-* ]] && echo "$module" || echo plain)"
                done
                # The appenders call no C, and their libraries are not here.
                { grep -rLE '^(module|import (ch.qos|org.apache))' --include='*.java' {bindings-*,sql,screen}/src/main/java "$2" || true; } | sed 's/.*/"&"/' >"$2/sources"
                echo 'module all { requires java.se; requires jdk.unsupported; }' >"$2/module-info.java"
                "$3/bin/javac" -J-XX:TieredStopAtLevel=1 -proc:none -nowarn -d "$2/classes" -cp "$NEEDED" \\
                    --add-reads all=ALL-UNNAMED "$2/module-info.java" "@$2/sources"
                """;
        Command.Result built = Command.shell(script, Rig.root(), folder, System.getProperty("java.home"))
                .with(Command.java(Generate.class).words())
                .env("OLD", old)
                .env("JEXTRACT_HOME", "")
                .env(
                        "NEEDED",
                        Seq.of(System.getProperty("java.class.path").split(":", -1))
                                .reject(entry -> entry.matches(".*/(bindings-\\w+|sql)/target/.*"))
                                .join(":"))
                .isolated("")
                .succeed();
        assertThat(built.out()).containsPattern("This jar will not run on \\w+: .* install the package libc6-dev-");
        assertThat(folder.resolve("bindings-libc/generated-sources/jextract/dev/spelunk/libc/raw/LibC.java"))
                .content()
                .contains("SYS_pidfd_open")
                .doesNotContain("strerrorname_np");
    }
}
