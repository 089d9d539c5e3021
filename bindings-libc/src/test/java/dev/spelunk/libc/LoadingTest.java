package dev.spelunk.libc;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Loader;
import dev.spelunk.libc.internal.call.Platform;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Command;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadingTest {
    private static final List<String> HERE = List.of(System.getProperty("os.arch"));

    @Test
    void aMissingLibraryNamesItsPackage() {
        assertThatThrownBy(new Loader(HERE, "libcave1", List.of("libcave.so.1"))::load)
                .hasMessage("dlopen libcave.so.1: No such file or directory (ENOENT); install the package libcave1");
    }

    @Test
    void aJarForTheOtherArchitectureAloneSaysHowToBuildOneForBoth() {
        String other = HERE.contains("amd64") ? "aarch64" : "amd64";
        assertThatThrownBy(new Loader(List.of(other), "libc6", List.of("libc.so.6"))::load)
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessageMatching("this jar was built for " + other + " alone, .* libc6-dev-a..64-cross installed");
    }

    /** A library that is not glibc answers to its name, as musl does. */
    @Test
    void anotherCLibraryIsRefused() {
        SymbolLookup other = SymbolLookup.libraryLookup(
                "ld-linux-" + (HERE.contains("amd64") ? "x86-64.so.2" : "aarch64.so.1"), Arena.global());
        assertThatThrownBy(() -> Platform.requireGlibc(other))
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessageEndingWith("this system has another C library, such as musl");
    }

    @Test
    void errorsAndSignalsHaveGlibcsNames() {
        for (int number = -1; number < 200; number++) {
            assertThat(Errno.name(number))
                    .isEqualTo(requireNonNullElse(CStrings.text(LibC.strerrorname_np(number)), "errno " + number));
            assertThat(Errno.describe(number))
                    .isEqualTo(requireNonNullElse(CStrings.text(LibC.strerrordesc_np(number)), "Unknown error"));
            String signal = CStrings.text(LibC.sigabbrev_np(number));
            assertThat(new Signal(number)).hasToString(signal == null ? "signal " + number : "SIG" + signal);
        }
    }

    /** Integers travel alike either way on x86-64, but a float is refused only among variadic arguments. */
    @Test
    void extraArgumentsAreLinkedAsVariadic() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocate(16);
            CFunction.libc("snprintf", LibC.C_DOUBLE).call(text, 16L, "%.2f", 2.5);
            assertThat(text.getString(0)).isEqualTo("2.50");
            assertThatThrownBy(() -> CFunction.libc("snprintf", LibC.C_FLOAT).call(text, 16L, "%.2f", 2.5f))
                    .isInstanceOf(IllegalArgumentException.class);
        }
    }

    @ParameterizedTest
    @CsvSource({"Linux, riscv64", "Mac OS X, aarch64", "Windows 11, amd64"})
    void anotherPlatformGetsOneSentence(String system, String architecture) {
        Command.Result result = Command.java(OneCall.class, "-Dos.name=" + system, "-Dos.arch=" + architecture)
                .run();
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err().lines().findFirst().orElseThrow())
                .endsWith(": Spelunk runs on Linux with glibc, on x86-64 or aarch64, and this is " + system + " on "
                        + architecture);
    }

    @Test
    void usingOneFunctionLinksOneFunction() {
        List<String> holders = Command.java(OneCall.class, "-Xlog:class+load").succeed().lines().stream()
                .filter(line -> line.contains("raw.LibC$") && !line.contains("$shared") && !line.contains("$dlsym"))
                .toList();
        assertThat(holders).singleElement().asString().contains("LibC$abs");
    }

    static final class OneCall {
        private OneCall() {}

        public static void main(String[] args) {
            System.out.println(LibC.abs(-1));
        }
    }

    /** Stands for bindings that were generated against a newer library than the installed one. */
    public static final class Newer {
        private static final class Holder {
            static final MemorySegment ADDRESS =
                    Linker.nativeLinker().defaultLookup().findOrThrow("not_yet_there");
        }

        private Newer() {}

        public static FunctionDescriptor not_yet_there$descriptor() {
            return FunctionDescriptor.of(LibC.C_INT);
        }

        public static MemorySegment not_yet_there$address() {
            return Holder.ADDRESS;
        }
    }

    @Test
    void aMissingFunctionFailsEachOfItsOwnCalls() {
        CFunction missing = CFunction.of(Newer.class, "not_yet_there");
        for (int call = 0; call < 2; call++) {
            assertThatThrownBy(missing::call)
                    .hasMessageEndingWith("(ENOSYS); the installed library is too old to have this function");
        }
    }
}
