package dev.spelunk.screen.internal.display;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.raw.LibC;
import java.nio.file.Path;

/** Opens the device nodes of displays. */
public final class Nodes {
    private Nodes() {}

    public static Fd open(Path node, OpenFlag... flags) {
        try {
            return Fd.open(node, flags);
        } catch (ErrnoException failure) {
            throw failure.errno() == LibC.EACCES() ? failure.withHint("join the 'video' group") : failure;
        }
    }
}
