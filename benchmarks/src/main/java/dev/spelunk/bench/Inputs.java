package dev.spelunk.bench;

import static java.util.Objects.requireNonNull;

import dev.spelunk.rigs.Command;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

/** The inputs that the benchmarks make for themselves, and keep between runs. Forked JVMs see the same ones. */
public final class Inputs {
    static final String FOLDER = "spelunk.bench.inputs";
    static final String SMALL = "spelunk.bench.small";

    private Inputs() {}

    /** {@code usual}, or a hundredth of it when the benchmarks only run once. */
    public static int size(int usual) {
        return Boolean.getBoolean(SMALL) ? Math.max(1, usual / 100) : usual;
    }

    /** Where the compiled peers are. */
    public static Path peers() {
        return folder("peers", _ -> {});
    }

    /** A folder of input. {@code make} fills it, unless an earlier run has. Put the size into the name. */
    public static Path folder(String name, Consumer<Path> make) {
        Path folder = Path.of(requireNonNull(System.getProperty(FOLDER), FOLDER), name);
        Path done = folder.resolveSibling(name + ".done");
        if (!Files.exists(done)) {
            Command.shell("rm -rf \"$1\"; mkdir -p \"$1\"", folder).succeed();
            make.accept(folder);
            Command.of("touch", done).succeed();
        }
        return folder;
    }
}
