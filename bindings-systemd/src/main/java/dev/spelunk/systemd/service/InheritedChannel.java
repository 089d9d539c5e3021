package dev.spelunk.systemd.service;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.LibC;
import java.io.IOException;
import java.nio.channels.SelectableChannel;

/**
 * A socket as one of the JDK's channels. The only supported way is {@link System#inheritedChannel()}, which looks once, at
 * descriptor 0. So the socket stands in for standard input during that look.
 */
final class InheritedChannel {
    private static final CFunction DUP2 = CFunction.libc("dup2");
    private static boolean made;

    private InheritedChannel() {}

    static synchronized SelectableChannel of(Fd socket) throws IOException {
        try (Fd input = Fd.duplicate(LibC.STDIN_FILENO())) {
            DUP2.call(socket, LibC.STDIN_FILENO());
            try {
                if (made || !(System.inheritedChannel() instanceof SelectableChannel channel)) {
                    throw new IllegalStateException(
                            "the JDK makes a channel of just one inherited socket, and has been asked");
                }
                made = true;
                // The JDK takes a new channel to be blocking.
                socket.setNonBlocking(false);
                return channel;
            } finally {
                DUP2.call(input, LibC.STDIN_FILENO());
            }
        }
    }
}
