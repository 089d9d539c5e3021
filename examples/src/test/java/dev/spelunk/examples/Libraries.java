package dev.spelunk.examples;

import dev.spelunk.rigs.Rig;
import java.util.List;
import java.util.stream.Collectors;

/** The libraries as this build has made them. */
final class Libraries {
    static final List<String> NAMES =
            List.of("fun", "libc", "udev", "evdev", "systemd", "pixman", "sql", "screen");

    private Libraries() {}

    static String artifact(String name) {
        return name.equals("fun")
                ? "fun-core"
                : List.of("sql", "screen").contains(name) ? name : "bindings-" + name;
    }

    static String modulePath() {
        return NAMES.stream()
                .map(name -> Rig.root().resolve(artifact(name) + "/target/classes").toString())
                .collect(Collectors.joining(":"));
    }
}
