package dev.spelunk.cli.libc;

import dev.spelunk.cli.Output;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.util.function.Consumer;

/** Says once that permissions have hidden a part of the answer. */
public final class Denials implements Consumer<ErrnoException> {
    private final Output out;
    private boolean said;

    public Denials(Output out) {
        this.out = out;
    }

    @Override
    public synchronized void accept(ErrnoException denial) {
        if (!said) {
            said = true;
            out.warn("warning: permissions hide some rows or values, which root would see; the first: "
                    + denial.getMessage());
        }
    }

    /** For a walk. As in find, each failure is one of the command, but the cached pages of others' files are only hidden. */
    public void inWalk(ErrnoException failure) {
        if (failure.call().equals("mincore") && isDenial(failure)) {
            accept(failure);
        } else {
            out.fail(failure.getMessage());
        }
    }

    public static boolean isDenial(ErrnoException failure) {
        return failure.errno() == LibC.EACCES() || failure.errno() == LibC.EPERM();
    }
}
