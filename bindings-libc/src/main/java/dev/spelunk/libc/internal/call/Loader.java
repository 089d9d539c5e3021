package dev.spelunk.libc.internal.call;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.bind.NativeLibrary;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Loads a C library and finds its symbols, and says what to do when it cannot. Each raw layer goes through one. */
public final class Loader implements SymbolLookup, NativeLibrary {
    private static final String LIBC = "libc.so.6";
    private static final SymbolLookup NOTHING = new Nothing();

    private final List<String> architectures;
    private final String debianPackage;
    private final List<String> sonames;
    private final Map<String, Boolean> present = new ConcurrentHashMap<>();
    private volatile @Nullable SymbolLookup loaded;
    private volatile @Nullable MemorySegment dlsym;

    /** The first library has to be there. The others are opened only for a symbol that it lacks. */
    public Loader(List<String> architectures, String debianPackage, List<String> sonames) {
        this.architectures = architectures;
        this.debianPackage = debianPackage;
        this.sonames = sonames;
    }

    @Override
    public void load() {
        library();
    }

    /** As {@link #load()}. The JVM would wrap an exception from a class's initializer in an error without a message. */
    public void loadInInitializer() {
        try {
            load();
        } catch (UnsupportedOperationException | ErrnoException cause) {
            throw new Unavailable(cause);
        }
    }

    @Override
    public boolean has(String function) {
        Boolean known = present.get(function);
        if (known == null) {
            known = find(function).isPresent();
            present.put(function, known);
        }
        return known;
    }

    @Override
    public void require(String function, String release) {
        if (!has(function)) {
            throw new ErrnoException(function, "", LibC.ENOSYS(), "it needs " + release + " or later");
        }
    }

    /**
     * libc's symbols are those that C code in this process gets. The JDK's lookups bypass {@code LD_PRELOAD}, and so
     * would give a library's memory to the wrong {@code free}, and would not see umockdev's devices.
     */
    @Override
    public Optional<MemorySegment> find(String name) {
        SymbolLookup library = library();
        if (isLibc() && !name.equals("dlsym")) {
            try (Arena arena = Arena.ofConfined()) {
                long address = SharedShape.call(
                        dlsym(),
                        LibC.dlsym$descriptor(),
                        Linking.UNREAD_STATE,
                        LibC.RTLD_DEFAULT(),
                        arena.allocateFrom(name));
                if (address != 0) {
                    return Optional.of(MemorySegment.ofAddress(address));
                }
            }
        }
        Optional<MemorySegment> found = library.find(name);
        for (int i = 1; found.isEmpty() && i < sonames.size(); i++) {
            found = open(sonames.get(i)).find(name);
        }
        return found;
    }

    /** Before glibc 2.34 it is in libdl, which is one of the other libraries. */
    private MemorySegment dlsym() {
        MemorySegment found = dlsym;
        if (found == null) {
            found = findOrThrow("dlsym");
            dlsym = found;
        }
        return found;
    }

    private boolean isLibc() {
        return sonames.getFirst().equals(LIBC);
    }

    private SymbolLookup library() {
        SymbolLookup library = loaded;
        if (library == null) {
            Platform.require(architectures);
            Platform.requireGlibc(open(LIBC));
            library = open(sonames.getFirst());
            if (library instanceof Nothing && !isLibc()) {
                // The JDK does not say why dlopen failed, and dlopen takes a descriptor for a moment.
                Spare.requireDescriptor(CFunction.libc("dlopen"), sonames.getFirst());
                library = open(sonames.getFirst());
            }
            if (library instanceof Nothing) {
                throw new ErrnoException(
                        "dlopen", sonames.getFirst(), LibC.ENOENT(), "install the package " + debianPackage);
            }
            loaded = library;
        }
        return library;
    }

    private static SymbolLookup open(String soname) {
        try {
            return SymbolLookup.libraryLookup(soname, Arena.global());
        } catch (IllegalArgumentException missing) {
            return NOTHING;
        }
    }

    private static final class Nothing implements SymbolLookup {
        @Override
        public Optional<MemorySegment> find(String name) {
            return Optional.empty();
        }
    }

    private static final class Unavailable extends ExceptionInInitializerError {
        private final String message;

        Unavailable(RuntimeException cause) {
            super(cause);
            message = String.valueOf(cause.getMessage());
        }

        @Override
        public String getMessage() {
            return message;
        }
    }
}
