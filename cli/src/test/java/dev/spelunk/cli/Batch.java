package dev.spelunk.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;

/** Runs many command lines in one JVM: one on each line of the input, with {@code |} between the words. */
public final class Batch {
    /** Follows the output of each, with its status. */
    public static final String END = "@@@ ";

    private Batch() {}

    public static void main(String[] args) throws IOException {
        for (String line : new String(System.in.readAllBytes(), UTF_8).lines().toList()) {
            System.out.println(END + Math.min(1, Spelunk.run((args[0] + "|" + line).split("\\|", -1))));
        }
    }
}
