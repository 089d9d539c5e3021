package dev.spelunk.screen.internal.console;

import static dev.spelunk.screen.raw.kernel.Kernel.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.screen.raw.kernel.vt_mode;
import dev.spelunk.screen.raw.kernel.vt_stat;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** One of the kernel's virtual terminals, and its ioctls. */
final class VirtualTerminal implements AutoCloseable {
    /**
     * What the kernel sends when it wants to switch, and when it has switched back. It is ignored by default, so a late one
     * is harmless, and it leaves {@code SIGUSR1} to the program.
     */
    static final Signal SWITCHING = Signal.URG;

    private static final Duration LONGEST_SWITCH = Duration.ofSeconds(10);

    private final Fd fd;
    private final int number;

    private VirtualTerminal(Fd fd) {
        this.fd = fd;
        try (Arena arena = Arena.ofConfined()) {
            fd.ioctl(VT_GETSTATE(), vt_stat.allocate(arena));
            MemorySegment device = arena.allocate(JAVA_INT);
            fd.ioctl(TIOCGDEV(), device);
            number = DeviceNumber.of(Integer.toUnsignedLong(device.get(JAVA_INT, 0)))
                    .minor();
        }
    }

    /** The one that this process was started on, if it was started on one. */
    static Optional<VirtualTerminal> own() {
        return open(Path.of("/dev/tty"));
    }

    /** The one in front, if this user may open it. */
    static Optional<VirtualTerminal> inFront() {
        return open(Path.of("/dev/tty0"));
    }

    private static Optional<VirtualTerminal> open(Path node) {
        try {
            return Optional.of(NativeHandle.wrap(Fd.open(node, OpenFlag.WRITE), VirtualTerminal::new));
        } catch (ErrnoException none) {
            return Optional.empty();
        }
    }

    boolean isInFront() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment state = vt_stat.allocate(arena);
            fd.ioctl(VT_GETSTATE(), state);
            return vt_stat.v_active(state) == number;
        }
    }

    /** It polls, since {@code VT_WAITACTIVE} would wait for ever on a program that does not let go. */
    void bringToFront() {
        fd.ioctl(VT_ACTIVATE(), number);
        long start = System.nanoTime();
        while (!isInFront()) {
            if (System.nanoTime() - start > LONGEST_SWITCH.toNanos()) {
                throw new ErrnoException(
                        "VT_ACTIVATE",
                        toString(),
                        LibC.ETIMEDOUT(),
                        "the program on the present terminal does not let go: stop it");
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
    }

    /** Whether a compositor, or logind for one, decides on switches. What a killed screen has left behind does not count. */
    boolean isCompositors() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mode = vt_mode.allocate(arena);
            fd.ioctl(VT_GETMODE(), mode);
            return vt_mode.mode(mode) == VT_PROCESS() && vt_mode.relsig(mode) != SWITCHING.number();
        }
    }

    /** Stops the kernel from drawing text, and has it ask before a switch. */
    void occupy() {
        setSwitching(VT_PROCESS());
        fd.ioctl(KDSETMODE(), KD_GRAPHICS());
    }

    void vacate() {
        fd.ioctl(KDSETMODE(), KD_TEXT());
        setSwitching(VT_AUTO());
        dropTypedInput();
    }

    private void setSwitching(int how) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mode = vt_mode.allocate(arena);
            vt_mode.mode(mode, (byte) how);
            vt_mode.relsig(mode, (short) SWITCHING.number());
            vt_mode.acqsig(mode, (short) SWITCHING.number());
            fd.ioctl(VT_SETMODE(), mode);
        }
    }

    /** A shell must not run what was typed or scanned into the picture. A job in the background would be stopped for this. */
    private void dropTypedInput() {
        int foreground = fd.withNumber(LibC::tcgetpgrp);
        if (foreground < 0 || foreground == LibC.getpgrp()) {
            fd.ioctl(TCFLSH(), TCIFLUSH());
        }
    }

    /** Lets the switch happen that the kernel has asked for, if it has. */
    void allowSwitch() {
        try {
            fd.ioctl(VT_RELDISP(), 1);
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.EINVAL()) {
                throw failure;
            }
        }
    }

    @Override
    public void close() {
        fd.close();
    }

    @Override
    public String toString() {
        return "/dev/tty" + number;
    }
}
