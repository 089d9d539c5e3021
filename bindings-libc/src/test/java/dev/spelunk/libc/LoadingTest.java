package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.internal.CFunction;
import dev.spelunk.libc.internal.Loader;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Command;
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
