package dev.spelunk.libc.net;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Fd;
import java.util.List;

/**
 * What one receive brought: a whole message, or on a stream whatever was there.
 *
 * @param <A> the type of the address
 * @param data the bytes
 * @param sender who sent it
 * @param descriptors those that came with it over a Unix socket; they are now the receiver's to close
 */
public record Packet<A>(Bytes data, A sender, List<Fd> descriptors) {}
