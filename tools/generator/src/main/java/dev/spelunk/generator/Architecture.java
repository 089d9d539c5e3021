package dev.spelunk.generator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What a raw layer is generated for. The first one that is generated gives the public signatures. */
enum Architecture {
    AMD64("x86_64-linux-gnu", "libc6-dev-amd64-cross"),
    AARCH64("aarch64-linux-gnu", "libc6-dev-arm64-cross");

    /** The folders that Debian keeps apart for each architecture. */
    private static final List<String> OWN_FOLDERS = List.of("asm", "bits", "gnu", "sys");

    private final String triple;
    final String crossPackage;

    Architecture(String triple, String crossPackage) {
        this.triple = triple;
        this.crossPackage = crossPackage;
    }

    static Architecture host() {
        String system = System.getProperty("os.name");
        String here = System.getProperty("os.arch");
        return Stream.of(values())
                .filter(each -> system.equals("Linux") && each.toString().equals(here))
                .findAny()
                .orElseThrow(() -> new GenerationException(
                        "Spelunk builds on Linux on x86-64 or aarch64, and this is " + system + " on " + here));
    }

    /**
     * The flags with which clang sees this architecture, or empty without its headers. Only its own folders are taken
     * from a cross package, through links in {@code scratch}: the package's other headers lag behind the machine's.
     */
    Optional<List<String>> compilerFlags(Path scratch) throws IOException {
        if (this == host()) {
            return Optional.of(List.of());
        }
        for (Path headers : List.of(Path.of("/usr/include", triple), Path.of("/usr", triple, "include"))) {
            if (OWN_FOLDERS.stream().allMatch(name -> Files.isDirectory(headers.resolve(name)))) {
                Path links = Files.createDirectories(scratch.resolve("include"));
                for (String name : OWN_FOLDERS) {
                    Files.deleteIfExists(links.resolve(name));
                    Files.createSymbolicLink(links.resolve(name), headers.resolve(name));
                }
                return Optional.of(List.of("--target=" + triple, "-isystem" + links, "-isystem/usr/include"));
            }
        }
        return Optional.empty();
    }

    /** As the JVM's {@code os.arch} has it. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
