package dev.spelunk.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The user's pager, chosen and set up as by systemd's tools. */
final class Pager {
    private final Process process;

    private Pager(Process process) {
        this.process = process;
        // After Ctrl-C, the shell must not get the terminal back while the pager still has it.
        Runtime.getRuntime().addShutdownHook(new Thread(this::finish));
    }

    /** Empty if nobody watches, if paging is turned off, or if there is no pager. */
    static Optional<Pager> start(boolean atEnd) {
        String chosen =
                System.getenv("SYSTEMD_PAGER") != null ? System.getenv("SYSTEMD_PAGER") : System.getenv("PAGER");
        if (!Screen.isWatched()
                || (chosen != null && (chosen.isBlank() || chosen.strip().equals("cat")))) {
            return Optional.empty();
        }
        // Under sudo, a pager that can start a shell would give away more than the right to read.
        String asked = System.getenv("SYSTEMD_PAGERSECURE");
        boolean secure = asked == null
                ? System.getenv("SUDO_UID") != null
                : Screen.truth(asked).orElse(true);
        List<String> pagers = new ArrayList<>(secure ? List.of("less") : List.of("pager", "less", "more"));
        if (chosen != null && (!secure || asked != null)) {
            pagers.addFirst(chosen.strip());
        }
        for (String pager : pagers) {
            ProcessBuilder builder =
                    new ProcessBuilder(pager.split("\\s+")).inheritIO().redirectInput(ProcessBuilder.Redirect.PIPE);
            Map<String, String> environment = builder.environment();
            environment.put("LESS", environment.getOrDefault("SYSTEMD_LESS", "FRSXMK") + (atEnd ? " +G" : ""));
            environment.put("LESSCHARSET", environment.getOrDefault("SYSTEMD_LESSCHARSET", "utf-8"));
            if (secure) {
                environment.put("LESSSECURE", "1");
            }
            try {
                return Optional.of(new Pager(builder.start()));
            } catch (IOException absent) {
                // The next may be there.
            }
        }
        return Optional.empty();
    }

    OutputStream input() {
        return process.getOutputStream();
    }

    /** Ends its input, and waits until the user has left it. */
    void finish() {
        try {
            input().close();
        } catch (IOException left) {
            // The user has seen enough.
        }
        process.onExit().join();
    }
}
