package dev.spelunk.libc.internal;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.SymbolLookup;

/** Loads a C library, and says what to do when it cannot. Each module's generated {@code Library} calls it. */
public final class Loader {
    private Loader() {}

    public static void load(String architecture, String debianPackage, String... sonames) {
        String here = System.getProperty("os.name") + " " + System.getProperty("os.arch");
        if (!here.equals("Linux " + architecture)) {
            throw new UnsupportedOperationException("the bindings for " + sonames[0] + " were generated for Linux "
                    + architecture + ", and this is " + here + ": build Spelunk on the architecture that will run it");
        }
        for (String soname : sonames) {
            try {
                SymbolLookup.libraryLookup(soname, Arena.global());
            } catch (IllegalArgumentException missing) {
                if (soname.startsWith("libc.")) {
                    // An ErrnoException takes its text from the very library that is missing.
                    throw new UnsupportedOperationException("Spelunk needs glibc: " + soname + " is missing", missing);
                }
                throw new ErrnoException("dlopen", soname, LibC.ENOENT(), "install the package " + debianPackage);
            }
        }
    }
}
