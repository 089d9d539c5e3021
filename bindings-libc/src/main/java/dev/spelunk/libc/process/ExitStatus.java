package dev.spelunk.libc.process;

import java.util.Optional;

/**
 * How a process ended.
 *
 * @param code what it exited with, or 128 and the signal's number, as a shell has it
 * @param signal the signal that ended it, if one did
 */
public record ExitStatus(int code, Optional<Signal> signal) {
    /** Whether it exited with 0. */
    public boolean isSuccess() {
        return code == 0;
    }
}
