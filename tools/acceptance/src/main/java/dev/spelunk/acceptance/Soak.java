package dev.spelunk.acceptance;

import dev.spelunk.rigs.Command;

/** The program behind {@code bin/soak}: it fails if descriptors or resident memory grow over the rounds. */
public final class Soak {
    private static final String INSIDE = "spelunk.soak.inside";

    private Soak() {}

    public static void main(String[] args) throws Exception {
        if (args.length > 1 || (args.length == 1 && !args[0].matches("[1-9][0-9]{0,8}"))) {
            System.err.println("usage: bin/soak [ROUNDS]");
            System.exit(2);
        }
        int rounds = args.length == 0 ? 1_000_000 : Integer.parseInt(args[0]);
        if (!Boolean.getBoolean(INSIDE)) {
            System.exit(command(rounds).builder().inheritIO().start().waitFor());
        }

        boolean flat = true;
        System.out.printf("%-20s %9s %12s %22s%n", "source", "rounds", "descriptors", "resident KiB");
        for (Subject subject : Sandbox.furnish()) {
            flat &= soak(subject, Math.max(1, rounds / subject.slowness()));
        }
        System.exit(flat ? 0 : 1);
    }

    /** With a heap that is resident from the start, so that all growth is native. */
    static Command command(int rounds) {
        return Sandbox.around(
                Command.java(Soak.class, "-D" + INSIDE + "=true", "-Xms64m", "-Xmx64m", "-XX:+AlwaysPreTouch")
                        .with(rounds));
    }

    private static boolean soak(Subject subject, int rounds) throws Exception {
        Growth growth = Growth.of(subject::round, rounds);
        System.out.printf(
                "%-20s %9d %5d -> %3d %11d -> %7d  %s%n",
                subject.name(),
                rounds,
                growth.descriptorsBefore(),
                growth.descriptorsAfter(),
                growth.kibBefore(),
                growth.kibAfter(),
                growth.isFlat() ? "flat" : "GROWS");
        return growth.isFlat();
    }
}
