package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.Mount;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.libc.system.User;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.Journal;
import dev.spelunk.udev.Udev;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HardToBreakTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"misuse", "outOfDescriptors", "chainsThatFailOrAreAbandoned"})
    void everyOwnerWithstands(String scenario) {
        Built.requireJars();
        Owners.sandboxed(Command.inside(HardToBreakTest.class, scenario)).succeed();
    }

    static void misuse() throws IOException {
        for (Owner<?> owner : Owners.all()) {
            assertThatCode(owner::misuse).as(owner.name()).doesNotThrowAnyException();
        }
    }

    /** With none to spare, then one, and so on: each step of opening gets to fail, and has to undo the ones before. */
    static void outOfDescriptors() throws Exception {
        List<Owner<?>> owners = Owners.all();
        for (Owner<?> owner : owners) {
            owner.round();
        }
        Rlimit.OPEN_FILES.set(new Rlimit.Bounds(256, Rlimit.OPEN_FILES.get().hard()));
        int refusals = 0;
        for (Owner<?> owner : owners) {
            for (int spare = 0; spare < 6; spare++) {
                int before = Rig.openDescriptors();
                Throwable failure = withOnly(spare, owner);
                if (failure != null) {
                    assertThat(failure)
                            .as("%s with %d to spare", owner.name(), spare)
                            .isInstanceOf(ErrnoException.class)
                            .hasMessageContaining("EMFILE");
                    refusals++;
                }
                assertThat(Rig.openDescriptors())
                        .as("%s with %d to spare", owner.name(), spare)
                        .isLessThanOrEqualTo(before);
            }
        }
        assertThat(refusals).isGreaterThan(owners.size());
    }

    private static Throwable withOnly(int spare, Owner<?> owner) {
        Deque<Fd> hogs = new ArrayDeque<>();
        try {
            assertThatThrownBy(() -> Seq.generate(() -> Fd.duplicate(0)).forEach(hogs::add))
                    .hasMessageContaining("EMFILE");
            IntStream.range(0, spare).forEach(_ -> hogs.remove().close());
            return catchThrowable(owner::round);
        } finally {
            hogs.forEach(Fd::close);
        }
    }

    static void chainsThatFailOrAreAbandoned() throws IOException {
        assertThat(Owners.all()).isNotEmpty();
        try (Udev udev = Udev.open();
                Journal journal = Journal.openFiles(Path.of("/run/work/some.journal"));
                InputDevice device = InputDevice.open(Path.of("/run/work/mouse"))) {
            List<Seq<?>> sources = List.of(
                    Dir.walk(Path.of("/run/work")),
                    udev.devices(),
                    udev.subsystems(),
                    journal.entries(),
                    journal.fieldNames(),
                    device.events(),
                    device.frames(),
                    Recording.read(Path.of("/run/work/recording")).events(),
                    User.all(),
                    Mount.all());
            int before = Rig.openDescriptors();
            for (Seq<?> source : sources) {
                assertThatThrownBy(() -> source.zip(source).forEach(_ -> Objects.checkIndex(1, 0)))
                        .isInstanceOf(IndexOutOfBoundsException.class);
            }
            assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
            sources.forEach(
                    source -> assertThat((Object) source.iterator().next()).isNotNull());

            Rig.eventually("abandoned iterators are released", () -> Rig.openDescriptors() <= before);
        }
    }

    @Test
    void aShortSoakStaysFlat() {
        assertThat(Soak.command(2000).succeed().lines())
                .hasSizeGreaterThan(20)
                .noneMatch(line -> line.contains("GROWS"));
    }

    static Set<String> targets() {
        return Targets.ALL.keySet();
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aShortSeededFuzzFindsNothing(String target) throws IOException {
        assertThat(Fuzz.command(target, folder)
                        .with("-seed=1", "-runs=5000")
                        .succeed()
                        .err())
                .contains("Done 5000 runs", "Instrumented dev.spelunk.");
    }
}
