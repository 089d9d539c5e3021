package dev.spelunk.libc.serial;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.call.Flags;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.threads.Reclaim;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.termios2;
import dev.spelunk.libc.serial.SerialSettings.FlowControl;
import dev.spelunk.libc.system.Terminal;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An owned serial port, in raw mode. Any threads may use it, one reading while others write, and they wait as on any
 * {@link Fd}. Once the port is unplugged, what needs it throws an {@link ErrnoException} with {@code ENODEV}.
 */
public final class SerialPort implements AutoCloseable {
    private static final CFunction FLUSH = CFunction.libc("tcflush");
    private static final CFunction DRAIN = CFunction.libc("tcdrain");

    /** How far a port's rate may be from the one asked for, and the two ends still agree on a byte's last bit. */
    private static final double RATE_TOLERANCE = 0.03;

    private static final long SHORTEST_PAUSE = TimeUnit.MICROSECONDS.toNanos(200);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(20);

    /** A wire besides those for data. */
    public enum ModemLine {
        /** Data terminal ready; an output. */
        DTR(TIOCM_DTR()),
        /** Request to send; an output. */
        RTS(TIOCM_RTS()),
        /** Clear to send. */
        CTS(TIOCM_CTS()),
        /** Data set ready. */
        DSR(TIOCM_DSR()),
        /** Data carrier detect. */
        DCD(TIOCM_CD()),
        /** Ring indicator. */
        RI(TIOCM_RI());

        private final int bit;

        ModemLine(int bit) {
            this.bit = bit;
        }
    }

    private final Fd fd;
    private final Received received = new Received();
    private final AtomicBoolean exclusive = new AtomicBoolean();
    private final Cleaner.Cleanable release;

    private SerialPort(Fd fd) {
        this.fd = fd;
        AtomicBoolean marked = exclusive;
        Descriptor descriptor = Descriptor.of(fd);
        this.release = Reclaim.whenForgotten(this, () -> {
            // The mark belongs to the terminal, and would outlast this descriptor if another were open.
            if (marked.get() && descriptor.tryAcquire()) {
                FdCalls.IOCTL.attempt(descriptor.acquiredNumber(), (long) TIOCNXCL(), 0L);
                descriptor.release();
            }
            descriptor.close();
        });
    }

    /**
     * Opens a port for this object alone, or throws {@code EBUSY}. The kernel then refuses to open it for anyone but
     * root, and its {@code flock} keeps out root's programs that ask. A pseudo-terminal gets only the {@code flock}, so
     * that it is free again however this process ends.
     */
    public static SerialPort open(Path device, SerialSettings settings) {
        return open(device, settings, Fd.Lock.EXCLUSIVE);
    }

    /** Opens a port that others may open too. They share its settings, and each byte goes to one of them. */
    public static SerialPort openShared(Path device, SerialSettings settings) {
        return open(device, settings, Fd.Lock.SHARED);
    }

    private static SerialPort open(Path device, SerialSettings settings, Fd.Lock lock) {
        requireNonNull(settings);
        return Opening.setUp(new SerialPort(openDevice(device)), port -> {
            if (!Terminal.isTerminal(port.fd)) {
                throw new ErrnoException("open", device.toString(), ENOTTY(), "it is not a serial port");
            }
            if (!port.fd.lock(lock, Duration.ZERO) || port.ask(TIOCGEXCL()) != 0) {
                throw new ErrnoException("open", device.toString(), EBUSY(), "the port is in use");
            }
            // A pseudo-terminal would keep the mark after this process has ended, for as long as its controller is
            // open.
            if (lock == Fd.Lock.EXCLUSIVE && !port.isPseudoTerminal()) {
                port.fd.ioctl(TIOCEXCL(), 0);
                port.exclusive.set(true);
            }
            port.configure(settings);
        });
    }

    private static Fd openDevice(Path device) {
        try {
            return Fd.open(device, OpenFlag.READ, OpenFlag.WRITE, OpenFlag.NON_BLOCKING);
        } catch (ErrnoException failure) {
            if (failure.errno() == EACCES()) {
                throw failure.withHint("join the group that owns it, usually 'dialout'");
            }
            throw failure.errno() == EBUSY() ? failure.withHint("the port is in use") : failure;
        }
    }

    /** The settings as the driver has them. */
    public SerialSettings settings() {
        try (Arena arena = Arena.ofConfined()) {
            return Termios.decode(mode(arena));
        }
    }

    /**
     * Changes the settings at once; {@link #drain} first if something is still being sent. Where the driver would
     * silently use others, or a rate more than 3% off, this throws {@code EINVAL} and changes nothing.
     */
    public synchronized void configure(SerialSettings settings) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment before = mode(arena);
            MemorySegment wanted = termios2.allocate(arena).copyFrom(before);
            Termios.encode(settings, wanted);
            control(Termios.SET, wanted);
            SerialSettings got = settings();
            boolean agrees = got.withBaud(settings.baud()).equals(settings)
                    && Math.abs(got.baud() - settings.baud()) <= RATE_TOLERANCE * settings.baud();
            if (!agrees && !isPseudoTerminal()) {
                control(Termios.SET, before);
                throw new ErrnoException(
                        "ioctl", fd.toString(), EINVAL(), "the port cannot do " + settings + ", and would use " + got);
            }
        }
    }

    // It has no wire, so it always reports 8 bits without parity, and stands in for a port of any format.
    private boolean isPseudoTerminal() {
        return fd.stat().specialDevice().orElseThrow().major() == UNIX98_PTY_SLAVE_MAJOR();
    }

    /**
     * The bytes, in the pieces in which they come. A break reads as one zero. When the port is unplugged the feed throws
     * {@code ENODEV}, once, and then ends.
     */
    public Feed<Bytes> bytes() {
        return feed(received::takeBytes);
    }

    /**
     * The lines, as UTF-8 with U+FFFD for what is not, and without their LF, CR or CR LF. One of more than 64 KiB comes
     * in pieces. An unfinished one is kept, for the next read or for {@link #bytes()}; unplugging shows as it does there.
     */
    public Feed<String> lines() {
        return feed(received::takeLine);
    }

    // An empty value ends the feed.
    private <T> Feed<T> feed(Supplier<@Nullable T> take) {
        AtomicBoolean told = new AtomicBoolean();
        return Feed.<List<T>>of(fd, () -> told.get() ? List.of() : poll(take, told))
                .takeWhile(one -> !one.isEmpty())
                .map(List::getFirst);
    }

    private <T> @Nullable List<T> poll(Supplier<@Nullable T> take, AtomicBoolean told) {
        synchronized (received) {
            T value = take.get();
            while (value == null) {
                try (Arena arena = Arena.ofConfined()) {
                    MemorySegment buffer = arena.allocate(Received.LONGEST_READ);
                    long count = Transfer.readNow(fd, buffer);
                    if (count == 0 && !isUnplugged()) {
                        return null;
                    }
                    if (count == 0) {
                        throw unplugged("read");
                    }
                    received.add(buffer.asSlice(0, count));
                } catch (ErrnoException failure) {
                    ErrnoException explained = explained(failure);
                    told.set(explained.errno() == ENODEV());
                    throw explained;
                }
                value = take.get();
            }
            return List.of(value);
        }
    }

    /** Hands all the bytes to the driver, waiting for room as needed. */
    public void write(byte[] data) {
        write(data, Deadline.NEVER);
    }

    /** As {@link #write(byte[])}, but throws {@code ETIMEDOUT} after the timeout, when a part may have been written. */
    public void write(byte[] data, Duration timeout) {
        write(data, Deadline.after(timeout));
    }

    /** Writes text as UTF-8, and adds no line ending. */
    public void write(String text) {
        write(CStrings.utf8(text));
    }

    private void write(byte[] data, Deadline deadline) {
        checked(() -> Transfer.write(fd, MemorySegment.ofArray(data), Transfer.HERE, deadline));
    }

    /** Waits until all that was written has left the port. Returns false after the timeout. */
    public boolean drain(Duration timeout) {
        Deadline deadline = Deadline.after(timeout);
        SerialSettings settings = settings();
        long perByte = TimeUnit.SECONDS.toNanos(settings.dataBits() + 2L) / settings.baud();
        // The kernel has no event for this, and tcdrain has no timeout, so this sleeps for as long as the rest needs.
        for (int unsent = unsent(); unsent > 0; unsent = unsent()) {
            if (deadline.hasPassed()) {
                return false;
            }
            pause(Math.min(Math.clamp(unsent * perByte, SHORTEST_PAUSE, LONGEST_PAUSE), deadline.nanosLeft()));
        }
        // A USB adapter tells only tcdrain about its own buffer, which nothing but flow control can hold up.
        if (settings.flowControl() == FlowControl.NONE) {
            checked(() -> DRAIN.call(fd));
        }
        return true;
    }

    private int unsent() {
        int queued = ask(TIOCOUTQ());
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment status = arena.allocate(C_INT);
            boolean sending = FdCalls.IOCTL_POINTER.attempt(fd, (long) TIOCSERGETLSR(), status) == 0
                    && (status.get(C_INT, 0) & TIOCSER_TEMT()) == 0;
            return queued + (sending ? 1 : 0);
        }
    }

    /** Drops what has come and has not been delivered. */
    public void discardInput() {
        synchronized (received) {
            checked(() -> FLUSH.call(fd, TCIFLUSH()));
            received.clear();
        }
    }

    /** Drops what was written and has not been sent. */
    public void discardOutput() {
        checked(() -> FLUSH.call(fd, TCOFLUSH()));
    }

    /** Waits until what was written has been sent, then holds the line at zero for at least this long. */
    public void sendBreak(Duration length) {
        requireNonNull(length);
        drain(Duration.ofNanos(Long.MAX_VALUE));
        control(TIOCSBRK(), MemorySegment.NULL);
        try {
            for (Deadline end = Deadline.after(length); !end.hasPassed() && fd.isOpen(); ) {
                pause(Math.min(LONGEST_PAUSE, end.nanosLeft()));
            }
        } finally {
            control(TIOCCBRK(), MemorySegment.NULL);
        }
    }

    /** The lines that are on now. */
    public Set<ModemLine> modemLines() {
        return Flags.set(ask(TIOCMGET()), ModemLine.class, line -> line.bit);
    }

    /** Turns {@code DTR} or {@code RTS} on or off. */
    public void set(ModemLine line, boolean on) {
        if (requireNonNull(line) != ModemLine.DTR && line != ModemLine.RTS) {
            throw new IllegalArgumentException(line + " is an input; only DTR and RTS can be set");
        }
        control(on ? TIOCMBIS() : TIOCMBIC(), MemorySegment.ofArray(new int[] {line.bit}));
    }

    /** Whether the device has gone. If it comes back, it has to be opened again. */
    public boolean isUnplugged() {
        boolean gone = Transfer.hasHungUp(fd);
        Descriptor.of(fd).requireOpen();
        return gone;
    }

    /** The descriptor, which stays this object's. Reading it passes over what the feeds have read ahead. */
    public Fd fd() {
        return fd;
    }

    /** Closes it. The kernel first sends what is left, for up to 30 seconds, unless {@link #discardOutput} drops it. */
    @Override
    public void close() {
        release.clean();
    }

    private void pause(long nanos) {
        Waiting.checkInterrupt(List.of(fd));
        LockSupport.parkNanos(nanos);
    }

    private MemorySegment mode(Arena arena) {
        MemorySegment mode = termios2.allocate(arena);
        control(Termios.GET, mode);
        return mode;
    }

    private int ask(long request) {
        int[] answer = new int[1];
        control(request, MemorySegment.ofArray(answer));
        return answer[0];
    }

    private void control(long request, MemorySegment argument) {
        checked(() -> fd.ioctl(request, argument));
    }

    private void checked(Runnable call) {
        try {
            call.run();
        } catch (ErrnoException failure) {
            throw explained(failure);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    private ErrnoException explained(ErrnoException failure) {
        if (failure.errno() != EINTR() && isUnplugged()) {
            return unplugged(failure.call());
        }
        return failure.errno() == ENOTTY() ? failure.withHint("this port has no such lines") : failure;
    }

    private ErrnoException unplugged(String call) {
        return new ErrnoException(call, fd.toString(), ENODEV(), "the port was unplugged");
    }
}
