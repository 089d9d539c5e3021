package dev.spelunk.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.raw.LibC;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Buffered standard output, always in UTF-8, and the way to standard error. */
public final class Output extends OutputStream {
    /** The reader has gone, as {@code head} does. That ends the command quietly. */
    static final class ClosedPipe extends RuntimeException {}

    private final OutputStream buffered = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 64 * 1024);
    private boolean failed;
    private boolean broken;

    Output() {}

    public Style style() {
        return Style.ofStandardOutput();
    }

    public void print(String text) {
        write(text.getBytes(UTF_8));
    }

    public void println(String text) {
        print(text + "\n");
    }

    /** Says something on standard error. */
    public void warn(String message) {
        complain(message);
    }

    /** Reports a failure that the command outlives. It will end with status 1. */
    public void fail(String message) {
        failed = true;
        complain(message);
    }

    /** Whether a write has failed, so that some of the output never arrived. */
    public boolean isBroken() {
        return broken;
    }

    boolean hasFailed() {
        return failed;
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

    /** Flushes; standard output itself stays open. */
    @Override
    public void close() {
        if (!broken) {
            flush();
        }
    }

    // The JDK gives no errno, and its text is translated; but a blocking pipe fails for one reason only.
    private RuntimeException broke(IOException failure) {
        broken = true;
        try (Fd stdout = Fd.duplicate(LibC.STDOUT_FILENO())) {
            boolean pipe = stdout.stat().type() == FileType.FIFO && !stdout.isNonBlocking();
            return pipe || "Broken pipe".equals(failure.getMessage())
                    ? new ClosedPipe()
                    : new IllegalStateException("cannot write the output: " + failure.getMessage(), failure);
        }
    }
}
