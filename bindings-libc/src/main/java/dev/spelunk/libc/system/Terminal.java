package dev.spelunk.libc.system;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.termios;
import dev.spelunk.libc.raw.winsize;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The size and mode of a terminal. For the program's own, pass {@code Fd.duplicate(0)}. Any thread may call. Nothing
 * here waits, and the descriptors stay the caller's.
 */
public final class Terminal {
    private static final CFunction GET = CFunction.libc("tcgetattr");
    private static final CFunction SET = CFunction.libc("tcsetattr");

    /**
     * A terminal's size in characters.
     *
     * @param columns the width
     * @param rows the height
     */
    public record Size(int columns, int rows) {
        /** Checks that both fit in 16 bits. */
        public Size {
            if ((columns | rows) >>> Short.SIZE != 0) {
                throw new IllegalArgumentException("no terminal has " + columns + " columns and " + rows + " rows");
            }
        }
    }

    /**
     * A terminal's stay in raw mode. Closing this, or the JVM's orderly exit, puts the earlier mode back. Any thread
     * may close it.
     */
    public static final class RawMode implements AutoCloseable {
        private static final Set<RawMode> OPEN = new LinkedHashSet<>();

        // It is registered only while a terminal is raw, since the JVM would keep our class loader through it.
        private static @Nullable Thread atExit;

        private final Fd terminal;
        private final byte[] saved;

        private RawMode(Fd terminal, byte[] saved) {
            this.terminal = terminal;
            this.saved = saved;
            enter(this);
        }

        private static void enter(RawMode mode) {
            synchronized (OPEN) {
                if (OPEN.isEmpty()) {
                    Thread hook = new Thread(RawMode::closeAll);
                    unlessExiting(() -> Runtime.getRuntime().addShutdownHook(hook));
                    atExit = hook;
                }
                OPEN.add(mode);
            }
        }

        private static void closeAll() {
            synchronized (OPEN) {
                List.copyOf(OPEN).reversed().forEach(RawMode::close);
            }
        }

        private static void unlessExiting(Runnable change) {
            try {
                change.run();
            } catch (IllegalStateException exiting) {
                // The hooks are running already.
            }
        }

        private boolean leave() {
            synchronized (OPEN) {
                boolean wasOpen = OPEN.remove(this);
                Thread hook = atExit;
                if (OPEN.isEmpty() && hook != null) {
                    unlessExiting(() -> Runtime.getRuntime().removeShutdownHook(hook));
                    atExit = null;
                }
                return wasOpen;
            }
        }

        @Override
        public void close() {
            if (leave()) {
                try (terminal;
                        Arena arena = Arena.ofConfined()) {
                    // It fails only if the terminal has gone, and then there is nothing to put back.
                    SET.attempt(terminal, TCSANOW(), termios.allocate(arena).copyFrom(MemorySegment.ofArray(saved)));
                }
            }
        }
    }

    private Terminal() {}

    /** Whether the descriptor is a terminal. */
    public static boolean isTerminal(Fd fd) {
        return fd.withNumber(LibC::isatty) == 1;
    }

    /** The size now. */
    public static Size size(Fd terminal) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment size = winsize.allocate(arena);
            terminal.ioctl(TIOCGWINSZ(), size);
            return new Size(Short.toUnsignedInt(winsize.ws_col(size)), Short.toUnsignedInt(winsize.ws_row(size)));
        }
    }

    /** Sets the size, which tells the programs on that terminal to redraw. */
    public static void resize(Fd terminal, Size size) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment wanted = winsize.allocate(arena);
            winsize.ws_col(wanted, (short) size.columns());
            winsize.ws_row(wanted, (short) size.rows());
            terminal.ioctl(TIOCSWINSZ(), wanted);
        }
    }

    /** Turns off echo, line editing, signal keys and output processing, until the result is closed. */
    public static RawMode raw(Fd terminal) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mode = termios.allocate(arena);
            GET.call(terminal, mode);
            RawMode stay = new RawMode(terminal.duplicate(), mode.toArray(C_CHAR));
            cfmakeraw(mode);
            long result = SET.attempt(terminal, TCSANOW(), mode);
            if (result < 0) {
                stay.close();
                throw SET.failure((int) -result, terminal);
            }
            return stay;
        }
    }
}
