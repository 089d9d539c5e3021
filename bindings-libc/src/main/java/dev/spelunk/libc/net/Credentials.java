package dev.spelunk.libc.net;

/**
 * Who is at the other end of a Unix socket, as the kernel saw it when the connection was made.
 *
 * @param pid the process
 * @param uid its effective user
 * @param gid its effective group
 */
public record Credentials(int pid, long uid, long gid) {}
