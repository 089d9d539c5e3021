package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.raw.__compar_fn_t;
import dev.spelunk.libc.raw.div_t;
import dev.spelunk.rigs.Command;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.Test;

/** The raw layer, used as C would be. */
class CLikeCodeTest {
    static final class Hello {
        private Hello() {}

        public static void main(String[] args) {
            try (Arena arena = Arena.ofConfined()) {
                puts(arena.allocateFrom("hello"));
                printf.makeInvoker(C_INT, C_DOUBLE).apply(arena.allocateFrom("%d %.2f\n"), 7, hypot(3, 4));
                fflush(stdout());
            }
        }
    }

    @Test
    void printsThroughStdio() {
        assertThat(Command.java(Hello.class).succeed().out()).isEqualTo("hello\n7 5.00\n");
    }

    @Test
    void sortsMallocedMemoryWithAJavaComparator() {
        MemorySegment numbers = malloc(3 * C_INT.byteSize()).reinterpret(3 * C_INT.byteSize());
        try (Arena arena = Arena.ofConfined()) {
            numbers.copyFrom(MemorySegment.ofArray(new int[] {3, 1, 2}));
            qsort(
                    numbers,
                    3,
                    C_INT.byteSize(),
                    __compar_fn_t.allocate((a, b) -> Integer.compare(a.get(C_INT, 0), b.get(C_INT, 0)), arena));
            assertThat(numbers.toArray(C_INT)).containsExactly(1, 2, 3);
            assertThat(div_t.rem(div(arena, 7, 2))).isEqualTo(1);
        } finally {
            free(numbers);
        }
    }

    @Test
    void anUnknownErrnoKeepsItsNumber() {
        assertThat(new ErrnoException("f", "", 4242)).hasMessage("f: Unknown error (errno 4242)");
        assertThat(new ErrnoException("open", "/x", EACCES()).withHint("ask"))
                .hasMessage("open /x: Permission denied (EACCES); ask");
    }
}
