package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.internal.CFunction;
import dev.spelunk.libc.internal.Loader;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Command;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.junit.jupiter.api.Test;

class LoadingTest {
    @Test
    void aMissingLibraryNamesItsPackage() {
        assertThatThrownBy(() -> Loader.load(System.getProperty("os.arch"), "libcave1", "libcave.so.1"))
                .hasMessage("dlopen libcave.so.1: No such file or directory (ENOENT); install the package libcave1");
    }

    @Test
    void aMissingLibcSaysThatGlibcIsNeeded() {
        assertThatThrownBy(() -> Loader.load(System.getProperty("os.arch"), "libc6", "libc.so.99"))
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessage("Spelunk needs glibc: libc.so.99 is missing");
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

    @Test
    void bindingsRefuseAnotherArchitecture() {
        Command.Result result = Command.java(OneCall.class, "-Dos.arch=vax").run();
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err())
                .contains("were generated for Linux " + System.getProperty("os.arch") + ", and this is Linux vax");
    }

    @Test
    void usingOneFunctionLinksOneFunction() {
        List<String> holders = Command.java(OneCall.class, "-Xlog:class+load").succeed().lines().stream()
                .filter(line -> line.contains("raw.LibC$") && !line.contains("$shared"))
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
