package dev.spelunk.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.event.Readiness;
import dev.spelunk.libc.raw.LibC;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Buffered standard output, always in UTF-8, and the way to standard error. */
public final class Output extends OutputStream {
    /** The reader has gone, as {@code head} does. That ends the command quietly. */
    static final class ClosedPipe extends RuntimeException {}

    private static final AtomicBoolean WATCHING_READER = new AtomicBoolean();

    private OutputStream buffered = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 64 * 1024);
    private @Nullable Pager pager;
    // What would be lost behind the pager is said after it.
    private final List<String> deferred = Collections.synchronizedList(new ArrayList<>());
    private volatile boolean failed;
    private boolean broken;

    Output() {}

    public Style style() {
        return Style.ofStandardOutput();
    }

    /** Sends what follows to the user's pager, if this is a terminal. With {@code atEnd}, that opens at the last line. */
    public void page(boolean atEnd) {
        flush();
        pager = Pager.start(atEnd).orElse(null);
        buffered = pager == null ? buffered : pager.input();
    }

    public void print(String text) {
        write(text.getBytes(UTF_8));
    }

    public void println(String text) {
        print(text + "\n");
    }

    /** Says something on standard error. */
    public void warn(String message) {
        if (pager == null) {
            complain(message);
        } else {
            deferred.add(message);
        }
    }

    /** Reports a failure that the command outlives. It will end with status 1. */
    public void fail(String message) {
        failed = true;
        warn(message);
    }

    /** Whether a write has failed, so that some of the output never arrived. */
    public boolean isBroken() {
        return broken;
    }

    boolean hasFailed() {
        return failed;
    }

    /**
     * A live command ends by Ctrl-C, or when the reader of its pipe goes. This finishes its output then. A full pipe must not
     * keep the process alive.
     */
    public static void onExit(Runnable finish) {
        if (!WATCHING_READER.getAndSet(true)) {
            Thread.ofPlatform().daemon().uncaughtExceptionHandler((_, _) -> {}).start(Output::exitWithReader);
        }
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                Thread.ofPlatform()
                        .daemon()
                        .uncaughtExceptionHandler((_, _) -> {})
                        .start(finish)
                        .join(Duration.ofSeconds(1));
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }));
    }

    /** If this fails, the next write still finds the pipe closed. */
    private static void exitWithReader() {
        try (Fd stdout = Fd.duplicate(LibC.STDOUT_FILENO());
                Epoll epoll = Epoll.open()) {
            if (stdout.stat().type() == FileType.FIFO || stdout.stat().type() == FileType.SOCKET) {
                epoll.watch(stdout, Epoll.Trigger.ONCE, Readiness.ERROR);
                epoll.ready().seq().first().ifPresent(_ -> System.exit(0));
            }
        }
    }

    /** One line on standard error. */
    public static void complain(String message) {
        System.err.writeBytes(("spelunk: " + Style.visible(oneLine(message)) + "\n").getBytes(UTF_8));
    }

    /** Moves the caret of a syntax error up into the text that it points at. */
    private static String oneLine(String message) {
        List<String> lines = message.lines().toList();
        if (lines.size() != 3 || !lines.getLast().strip().equals("^")) {
            return message;
        }
        int column = Math.min(lines.getLast().indexOf('^'), lines.get(1).length());
        return lines.getFirst() + ": " + new StringBuilder(lines.get(1)).insert(column, '^');
    }

    @Override
    public void write(int b) {
        write(new byte[] {(byte) b});
    }

    @Override
    public void write(byte[] bytes) {
        write(bytes, 0, bytes.length);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        try {
            buffered.write(bytes, offset, length);
        } catch (IOException e) {
            throw broke(e);
        }
    }

    @Override
    public void flush() {
        try {
            buffered.flush();
        } catch (IOException e) {
            throw broke(e);
        }
    }

    /** Flushes, and waits for the pager; standard output itself stays open. */
    @Override
    public void close() {
        if (pager != null) {
            pager.finish();
            deferred.forEach(Output::complain);
        } else if (!broken) {
            flush();
        }
    }

    // The JDK gives no errno, and its text is translated; but a blocking pipe fails for one reason only.
    private RuntimeException broke(IOException failure) {
        broken = true;
        if (pager != null) {
            return new ClosedPipe();
        }
        try (Fd stdout = Fd.duplicate(LibC.STDOUT_FILENO())) {
            boolean pipe = stdout.stat().type() == FileType.FIFO && !stdout.isNonBlocking();
            return pipe || "Broken pipe".equals(failure.getMessage())
                    ? new ClosedPipe()
                    : new IllegalStateException("cannot write the output: " + failure.getMessage(), failure);
        }
    }
}
