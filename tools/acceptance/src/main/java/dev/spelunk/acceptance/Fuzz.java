package dev.spelunk.acceptance;

import static java.util.Objects.requireNonNull;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The program behind {@code bin/fuzz}. It keeps each target's corpus, and any input that fails, under {@code target}. */
public final class Fuzz {
    private Fuzz() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        List<String> names =
                args.length > 1 ? List.of(args).subList(1, args.length) : List.copyOf(Targets.ALL.keySet());
        if ((args.length > 0 && !args[0].matches("[1-9][0-9]{0,8}"))
                || !Targets.ALL.keySet().containsAll(names)) {
            System.err.println(
                    "usage: bin/fuzz [SECONDS [TARGET...]]\ntargets: " + String.join(" ", Targets.ALL.keySet()));
            System.exit(2);
        }
        List<String> failed = new ArrayList<>();
        for (String name : names) {
            Command run = command(name, Rig.root().resolve("tools/acceptance/target/fuzz"))
                    .with("-max_total_time=" + (args.length > 0 ? args[0] : "600"));
            if (run.builder().inheritIO().start().waitFor() != 0) {
                failed.add(name);
            }
        }
        System.out.println(failed.isEmpty() ? "No findings in " + names : "Findings in " + failed);
        System.exit(failed.isEmpty() ? 0 : 1);
    }

    static Command command(String name, Path work) throws IOException {
        Path corpus = Files.createDirectories(work.resolve(name).resolve("corpus"));
        for (String seed : requireNonNull(Targets.ALL.get(name)).seeds()) {
            Files.writeString(corpus.resolve("seed-" + Integer.toHexString(seed.hashCode())), seed);
        }
        // Two sanitizers are left out: they would report a user's own regular expression as an injection.
        return Command.java(
                        com.code_intelligence.jazzer.Jazzer.class,
                        "-XX:+EnableDynamicAgentLoading",
                        "--sun-misc-unsafe-memory-access=allow",
                        "-Xmx1g")
                .with(
                        "--target_class=" + Targets.class.getName(),
                        "--target_args=" + name,
                        "--instrumentation_includes=dev.spelunk.**")
                .with(
                        "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.RegexInjection:com.code_intelligence.jazzer.sanitizers.RegexRoadblocks")
                .with("-timeout=60", "-max_len=512", "-rss_limit_mb=4096", corpus)
                .under("env", "-C", work.resolve(name));
    }
}
