package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.NumberNames;

/**
 * A signal to send, or that ended a process. Any thread may send it, which does not wait.
 *
 * @param number its number; the raw layer has those without a constant here, such as {@code LibC.SIGWINCH()}
 */
public record Signal(int number) {
    /** The terminal has hung up; daemons reload. */
    public static final Signal HUP = new Signal(SIGHUP());
    /** Ctrl-C. */
    public static final Signal INT = new Signal(SIGINT());
    /** Quit with a core dump. */
    public static final Signal QUIT = new Signal(SIGQUIT());
    /** End at once; it cannot be caught. */
    public static final Signal KILL = new Signal(SIGKILL());
    /** A request to end. */
    public static final Signal TERM = new Signal(SIGTERM());
    /** Means what the program says. */
    public static final Signal USR1 = new Signal(SIGUSR1());
    /** Means what the program says. */
    public static final Signal USR2 = new Signal(SIGUSR2());
    /** Pause; it cannot be caught. */
    public static final Signal STOP = new Signal(SIGSTOP());
    /** Go on after a pause. */
    public static final Signal CONT = new Signal(SIGCONT());

    private static final CFunction SEND = CFunction.libc("kill");
    private static final CFunction SEND_TO_GROUP = CFunction.libc("killpg");

    /** Sends it to one process, with {@code kill}. Ids are reused; a {@link Pidfd} cannot hit the wrong process. */
    public void sendTo(int pid) {
        CFunction.check((int) SEND.attempt(requireAbove(0, pid), number), "kill", pid);
    }

    /** Sends it to every process of a group. */
    public void sendToGroup(int group) {
        CFunction.check((int) SEND_TO_GROUP.attempt(requireAbove(1, group), number), "killpg", group);
    }

    // To the kernel, the ids below mean "my own group" and "everyone".
    private static int requireAbove(int floor, int id) {
        if (id <= floor) {
            throw new IllegalArgumentException("refusing to signal " + id + ", which would reach other processes too");
        }
        return id;
    }

    /** The name, such as {@code SIGTERM}. */
    @Override
    public String toString() {
        return NumberNames.SIGNALS.getOrDefault(number, "signal " + number);
    }
}
