package dev.spelunk.cli.tour;

import dev.spelunk.cli.Style;
import java.io.PrintStream;

/** Lays the tour's sections out. */
record Page(PrintStream out, Style style) {
    private static final int BAR = 24;

    void section(String library, String title) {
        out.println("\n" + style.bold(library) + style.dim(" · ") + style.bold(title));
    }

    void code(String chain) {
        out.println("  " + style.accent(chain) + "\n");
    }

    void note(String text) {
        out.println("  " + style.dim(Style.visible(text)));
    }

    void line(String text) {
        out.println("    " + Style.visible(text));
    }

    void bar(String amount, double share, String label) {
        String bar = "█".repeat((int) Math.ceil(share * BAR));
        out.println("    " + "%9s  ".formatted(amount) + style.accent(bar) + " ".repeat(BAR + 2 - bar.length())
                + Style.visible(label));
    }
}
