package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.NumberNames;

/**
 * A signal to send, to catch with {@link Signals}, or that ended a process. Any thread may send it, which does not
 * wait.
 *
 * @param number its number; only the real-time signals have no constant here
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

    /** An illegal instruction. */
    public static final Signal ILL = new Signal(SIGILL());

    /** A breakpoint. */
    public static final Signal TRAP = new Signal(SIGTRAP());

    /** Abort with a core dump. */
    public static final Signal ABRT = new Signal(SIGABRT());

    /** A bad access to mapped memory. */
    public static final Signal BUS = new Signal(SIGBUS());

    /** An arithmetic fault. */
    public static final Signal FPE = new Signal(SIGFPE());

    /** An access to memory that is not mapped. */
    public static final Signal SEGV = new Signal(SIGSEGV());

    /** A write that nobody reads. */
    public static final Signal PIPE = new Signal(SIGPIPE());

    /** A timer has run out. */
    public static final Signal ALRM = new Signal(SIGALRM());

    /** A coprocessor's stack fault; Linux never sends it. */
    public static final Signal STKFLT = new Signal(SIGSTKFLT());

    /** A child has ended, paused or gone on. */
    public static final Signal CHLD = new Signal(SIGCHLD());

    /** Ctrl-Z. */
    public static final Signal TSTP = new Signal(SIGTSTP());

    /** A background process has read its terminal. */
    public static final Signal TTIN = new Signal(SIGTTIN());

    /** A background process has written to its terminal. */
    public static final Signal TTOU = new Signal(SIGTTOU());

    /** A socket has urgent data. */
    public static final Signal URG = new Signal(SIGURG());

    /** The limit on CPU time is reached. */
    public static final Signal XCPU = new Signal(SIGXCPU());

    /** The limit on a file's size is reached. */
    public static final Signal XFSZ = new Signal(SIGXFSZ());

    /** A timer of user CPU time has run out. */
    public static final Signal VTALRM = new Signal(SIGVTALRM());

    /** A profiling timer has run out. */
    public static final Signal PROF = new Signal(SIGPROF());

    /** The terminal has a new size. */
    public static final Signal WINCH = new Signal(SIGWINCH());

    /** A descriptor is ready; also known as {@code SIGIO}. */
    public static final Signal POLL = new Signal(SIGPOLL());

    /** The power is failing. */
    public static final Signal PWR = new Signal(SIGPWR());

    /** A forbidden system call. */
    public static final Signal SYS = new Signal(SIGSYS());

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
