package dev.spelunk.evdev;

import dev.spelunk.evdev.raw.LibEvdev;
import dev.spelunk.evdev.raw.ff_effect;
import dev.spelunk.evdev.raw.ff_replay;
import dev.spelunk.evdev.raw.ff_rumble_effect;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.internal.own.Handle;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;

/**
 * A force-feedback effect in a device's memory. Closing it or its device erases it, which blocks until the driver
 * answers; so does forgetting it, even while it plays. Any thread may use it.
 */
public final class Rumble implements AutoCloseable {
    private static final double FULL = 0xffff;

    /**
     * How to rumble.
     *
     * @param strong the heavy motor, from 0 to 1
     * @param weak the light motor, from 0 to 1
     * @param length at most 32,767 ms; zero means until it is stopped
     */
    public record Effect(double strong, double weak, Duration length) {
        /** Checks the ranges. */
        public Effect {
            if (!(strong >= 0 && strong <= 1 && weak >= 0 && weak <= 1)) {
                throw new IllegalArgumentException("a motor's strength is from 0 to 1");
            }
            InputDevice.millis(length, Short.MAX_VALUE);
        }

        static Effect read(MemorySegment effect) {
            MemorySegment motors = ff_effect.u.rumble(ff_effect.u(effect));
            return new Effect(
                    Short.toUnsignedInt(ff_rumble_effect.strong_magnitude(motors)) / FULL,
                    Short.toUnsignedInt(ff_rumble_effect.weak_magnitude(motors)) / FULL,
                    Duration.ofMillis(Math.min(
                            Short.toUnsignedInt(ff_replay.length(ff_effect.replay(effect))), Short.MAX_VALUE)));
        }
    }

    private final InputDevice device;
    private final Handle slot;
    private final int id;

    Rumble(InputDevice device, Handle owner, Fd fd, Effect wanted) {
        this.device = device;

        try (Arena arena = Arena.ofConfined()) {
            MemorySegment effect = ff_effect.allocate(arena);
            ff_effect.type(effect, (short) Codes.FF_RUMBLE);
            ff_effect.id(effect, (short) -1);
            ff_replay.length(ff_effect.replay(effect), (short) InputDevice.millis(wanted.length(), Short.MAX_VALUE));
            MemorySegment motors = ff_effect.u.rumble(ff_effect.u(effect));
            ff_rumble_effect.strong_magnitude(motors, (short) Math.round(wanted.strong() * FULL));
            ff_rumble_effect.weak_magnitude(motors, (short) Math.round(wanted.weak() * FULL));
            fd.ioctl(LibEvdev.EVIOCSFF(), effect);
            id = ff_effect.id(effect);
        }
        long number = id;
        // Erasing fails only if the device has gone, and the effect with it.
        slot = owner.child(
                "the rumble", pointer -> pointer, _ -> FdCalls.IOCTL.attempt(fd, LibEvdev.EVIOCRMFF(), number));
    }

    /** The number that the kernel gave it. */
    public int id() {
        return id;
    }

    /** Starts it, to play so many times in a row, and returns at once. */
    public void play(int times) {
        if (times < 1) {
            throw new IllegalArgumentException("cannot play " + times + " times");
        }
        slot.run(_ -> device.send(Codes.EV_FF, id, times));
    }

    /** Stops it. */
    public void stop() {
        slot.run(_ -> device.send(Codes.EV_FF, id, 0));
    }

    @Override
    public void close() {
        slot.close();
    }
}
