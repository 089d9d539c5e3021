package dev.spelunk.libc.bind;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.Loader;
import java.util.List;

/**
 * A C library that is loaded on first use. Call {@link #load()} at each entry point, before the generated class is
 * touched: a missing library is then a plain exception, and not a class that failed to initialize.
 */
public sealed interface NativeLibrary permits Loader {
    /** Loads nothing yet. For example, {@code of("libz.so.1", "zlib1g")}. */
    static NativeLibrary of(String soname, String packageToInstall) {
        return new Loader(List.of("amd64", "aarch64"), packageToInstall, List.of(soname));
    }

    /**
     * Loads the library, once.
     *
     * @throws ErrnoException if it is not installed; the message names the package
     * @throws UnsupportedOperationException on a system that Spelunk does not run on
     */
    void load();

    /** Whether the installed library is new enough to have a function. */
    boolean has(String function);

    /** Throws an {@link ErrnoException} with {@code ENOSYS} that names the release, such as "zlib 1.2.9", unless the function is there. */
    void require(String function, String release);
}
