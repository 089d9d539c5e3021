package dev.spelunk.cli;

/** A wrong flag or argument that only the command itself can see. It ends the command with status 2. */
public final class UsageException extends RuntimeException {
    public UsageException(String message) {
        super(message);
    }
}
