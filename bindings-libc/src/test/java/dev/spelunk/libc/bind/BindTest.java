package dev.spelunk.libc.bind;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BindTest {
    private static final NativeFunction ACCESS =
            NativeFunction.of("access", LibC::access$address, LibC::access$descriptor);

    @Test
    void aMissingLibraryOrFunctionSaysWhatIsNeededEachTime() {
        NativeLibrary missing = NativeLibrary.of("libnone.so.1", "libnone1");
        for (int i = 0; i < 2; i++) {
            assertThatThrownBy(missing::load)
                    .isInstanceOf(ErrnoException.class)
                    .hasMessageEndingWith("install the package libnone1");
        }
        NativeLibrary math = NativeLibrary.of("libm.so.6", "libc6");
        assertThat(math.has("cos")).isTrue();
        assertThatThrownBy(() -> math.require("cos2", "glibc 9")).hasMessageContainingAll("ENOSYS", "glibc 9");
    }

    @Test
    void errnoIsCaptured() {
        assertThat(ACCESS.call(Path.of("/"), LibC.F_OK())).isZero();
        assertThatThrownBy(() -> ACCESS.call("/no/such", LibC.F_OK()))
                .hasMessageMatching("access /no/such: .*\\(ENOENT\\)");
        assertThat(ACCESS.capture("/dev/null/x", LibC.F_OK()))
                .isEqualTo(new NativeFunction.Outcome(-1, LibC.ENOTDIR()));
    }

    @Test
    void onlyMinusOneIsAFailure() {
        NativeFunction atoi = NativeFunction.of("atoi", LibC::atoi$address, LibC::atoi$descriptor);
        assertThat(atoi.call("-2")).isEqualTo(-2);
    }

    @Test
    void aVariadicFunctionTakesItsInvokersDescriptor() {
        NativeFunction fcntl = NativeFunction.variadic(
                "fcntl",
                LibC.fcntl::address,
                () -> LibC.fcntl.makeInvoker(LibC.C_INT).descriptor(),
                2);
        try (Fd fd = Fd.memfd("x");
                Fd copy = Fd.adopt((int) fcntl.call(fd, LibC.F_DUPFD_CLOEXEC(), 700))) {
            assertThat(copy.number()).isGreaterThanOrEqualTo(700);
        }
    }

    @Test
    void argumentsThatDoNotFitAreRefused() {
        for (Object[] arguments : new Object[][] {{"/"}, {"/", 0, 0}, {1, 0}, {"/", 0L}, {"a\0b", 0}, {List.of(), 0}}) {
            assertThatThrownBy(() -> ACCESS.call(arguments)).isInstanceOf(IllegalArgumentException.class);
        }
        assertThatThrownBy(() -> ACCESS.pointer("/", 0)).hasMessage("access returns no pointer");
    }

    @Test
    void closingAHandleFreesItsChildrenFirstAndEndsItsFeed() {
        List<String> freed = new ArrayList<>();
        try (OsPipe pipe = OsPipe.open()) {
            NativeHandle parent = NativeHandle.own("the parent", MemorySegment.ofAddress(1), _ -> freed.add("parent"));
            NativeHandle child = parent.child("the child", pointer -> pointer, _ -> freed.add("child"));
            Feed<String> feed = Feed.of(child.watch(pipe.reader().number()), () -> null);
            assertThat(feed.next(Duration.ZERO)).isEmpty();
            parent.close();
            parent.close();
            assertThat(freed).containsExactly("child", "parent");
            assertThat(feed.isOpen()).isFalse();
            assertThatThrownBy(child::requireOpen).hasMessage("the child is closed");
        }
        assertThatThrownBy(() -> NativeHandle.own("it", MemorySegment.NULL, _ -> {}))
                .hasMessage("it is a NULL pointer");
    }

    @Test
    void textKeepsItsBytes() {
        try (Arena arena = Arena.ofConfined()) {
            Bytes odd = Bytes.of(new byte[] {'a', -1});
            assertThat(NativeText.bytes(NativeText.allocate(arena, odd))).contains(odd);
            assertThat(NativeText.text(NativeText.allocate(arena, Path.of("a/b"))))
                    .contains("a/b");
            assertThat(NativeText.text(MemorySegment.NULL)).isEmpty();
            assertThatThrownBy(() -> NativeText.allocate(arena, "a\0")).hasMessageContaining("NUL");
        }
    }

    @Test
    void aFailureThatSetsNoErrnoDoesNotInheritOne() {
        NativeFunction getenv = NativeFunction.of("getenv", LibC::getenv$address, LibC::getenv$descriptor);
        for (int time = 0; time < 2; time++) {
            LibC.close(-1);
            assertThatThrownBy(() -> getenv.pointer("NO_SUCH_NAME"))
                    .hasMessageEndingWith("it failed without naming a cause");
        }
    }
}
