package dev.spelunk.libc;

import static java.util.Objects.requireNonNull;

/**
 * A C call that failed. The message names the call, its subject, the errno, and the cure where one is known:
 * {@code open /dev/input/event3: Permission denied (EACCES); join the 'input' group}.
 */
public final class ErrnoException extends RuntimeException {
    /** The C function's name. */
    private final String call;

    /** What it was called on, or empty. */
    private final String subject;

    /** The positive error number. */
    private final int errno;

    /** What to do about it, or empty. */
    private final String hint;

    /** Stands in for libc's text, unless it is empty. */
    private final String description;

    /** Creates one. The subject may be empty. */
    public ErrnoException(String call, String subject, int errno) {
        this(call, subject, errno, "");
    }

    /** Creates one with a hint, which says what went wrong in the caller's terms, or how to mend it. */
    public ErrnoException(String call, String subject, int errno, String hint) {
        this(call, subject, errno, hint, "");
    }

    private ErrnoException(String call, String subject, int errno, String hint, String description) {
        this.description = requireNonNull(description);
        this.call = requireNonNull(call);
        this.subject = requireNonNull(subject);
        this.errno = errno;
        this.hint = requireNonNull(hint);
    }

    // Many are caught as an ordinary "not there", so the text is fetched from libc only when it is wanted.
    @Override
    public String getMessage() {
        return call + (subject.isEmpty() ? "" : " " + subject) + ": "
                + (description.isEmpty() ? Errno.describe(errno) : description) + " (" + Errno.name(errno) + ")"
                + (hint.isEmpty() ? "" : "; " + hint);
    }

    /** The same failure with this hint. */
    public ErrnoException withHint(String hint) {
        return new ErrnoException(call, subject, errno, hint, description);
    }

    /** A copy with other words for the errno, where a library gives it a meaning that libc's text would hide. */
    public ErrnoException withDescription(String description) {
        return new ErrnoException(call, subject, errno, hint, description);
    }

    /** The name of the C function. */
    public String call() {
        return call;
    }

    /** What the function was called on, such as a path; empty if nothing. */
    public String subject() {
        return subject;
    }

    /** The error number, to compare with the raw layer's, such as {@code LibC.ENOENT()}. */
    public int errno() {
        return errno;
    }

    /** The error's name, such as {@code ENOENT}. */
    public String errnoName() {
        return Errno.name(errno);
    }
}
