package dev.spelunk.libc.internal.call;

import java.lang.foreign.SymbolLookup;
import java.util.List;

/** The machine that the raw layers find themselves on. */
public final class Platform {
    private static final String ARCHITECTURE = System.getProperty("os.arch");

    /** What generated code chooses by. It is static and final, so the JIT folds the choice away. */
    public static final boolean AARCH64 = ARCHITECTURE.equals("aarch64");

    private static final String SUPPORTED = "Spelunk runs on Linux with glibc, on x86-64 or aarch64, and this ";

    private Platform() {}

    /** For a raw name that only another architecture has. */
    public static UnsupportedOperationException lacks(String what) {
        return new UnsupportedOperationException(
                what + " does not exist on " + ARCHITECTURE + ", by the headers that this jar was built from");
    }

    /** Throws unless bindings that were generated for these architectures can run here. */
    static void require(List<String> generated) {
        String system = System.getProperty("os.name");
        if (!system.equals("Linux") || !(AARCH64 || ARCHITECTURE.equals("amd64"))) {
            throw new UnsupportedOperationException(SUPPORTED + "is " + system + " on " + ARCHITECTURE);
        }
        if (!generated.contains(ARCHITECTURE)) {
            throw new UnsupportedOperationException("this jar was built for " + generated.getFirst()
                    + " alone, and this is " + ARCHITECTURE + ": build Spelunk again with the package "
                    + (AARCH64 ? "libc6-dev-arm64-cross" : "libc6-dev-amd64-cross") + " installed");
        }
    }

    /** Asks for a symbol, since musl answers to glibc's file name with itself. */
    public static void requireGlibc(SymbolLookup libc) {
        if (libc.find("gnu_get_libc_version").isEmpty()) {
            throw new UnsupportedOperationException(SUPPORTED + "system has another C library, such as musl");
        }
    }
}
