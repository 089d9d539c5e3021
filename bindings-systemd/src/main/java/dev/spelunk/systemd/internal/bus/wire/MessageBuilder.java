package dev.spelunk.systemd.internal.bus.wire;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.raw.sd_bus_error;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Starts a message. It returns as libsystemd's functions do, and stores the message in {@code out}. */
@FunctionalInterface
public interface MessageBuilder {
    int start(MemorySegment bus, MemorySegment out, Arena arena);

    static MessageBuilder call(Header method) {
        return (bus, out, _) -> sd_bus_message_new_method_call(
                bus,
                out,
                NameKind.BUS.text(method.peer()),
                NameKind.PATH.text(method.path()),
                NameKind.INTERFACE.text(method.interfaceName()),
                NameKind.MEMBER.text(method.member()));
    }

    /** A signal for all who listen, or with a peer for that one alone. */
    static MessageBuilder signal(Header signal) {
        return (bus, out, _) -> {
            MemorySegment to = signal.peer().isEmpty() ? null : NameKind.BUS.text(signal.peer());
            int result = sd_bus_message_new_signal(
                    bus,
                    out,
                    NameKind.PATH.text(signal.path()),
                    NameKind.INTERFACE.text(signal.interfaceName()),
                    NameKind.MEMBER.text(signal.member()));
            return result < 0 || to == null ? result : sd_bus_message_set_destination(out.get(C_POINTER, 0), to);
        };
    }

    static MessageBuilder reply(MemorySegment call) {
        return (_, out, _) -> sd_bus_message_new_method_return(call, out);
    }

    static MessageBuilder error(MemorySegment call, BusError refusal) {
        return (_, out, arena) -> {
            // An exception's message is any text, and the bus takes neither a NUL nor what is no character.
            StringBuilder text = new StringBuilder();
            refusal.text()
                    .codePoints()
                    .limit(4096)
                    .map(c -> c != 0 && Character.isDefined(c) && Character.getType(c) != Character.SURROGATE ? c : '?')
                    .forEach(text::appendCodePoint);
            MemorySegment error = sd_bus_error.allocate(arena);
            sd_bus_error.name(error, arena.allocateFrom(refusal.name()));
            sd_bus_error.message(error, CStrings.allocate(arena, text.toString()));
            return sd_bus_message_new_method_error(call, out, error);
        };
    }
}
