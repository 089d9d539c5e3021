package dev.spelunk.screen.internal.console;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.process.Signals;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The virtual terminal, occupied for as long as any screen of this process is open. */
public final class Console {
    /** A screen on the terminal. Each method returns when it has done its work. */
    public interface Occupant {
        /** Stops drawing, and lets go of the card. */
        void pause();

        /** Follows a pause, and says whether the terminal is in front now. */
        void resume(boolean inFront);
    }

    private static final List<Occupant> OCCUPANTS = new ArrayList<>();
    private static @Nullable Console present;

    private final VirtualTerminal terminal;
    private final Signals signals;

    private Console(VirtualTerminal terminal) {
        this.terminal = terminal;
        this.signals = Signals.catching(VirtualTerminal.SWITCHING);
    }

    /** Switches to the terminal of this process, which makes a compositor on another one let go of the card. */
    public static void bringToFront() {
        Optional<VirtualTerminal> own = VirtualTerminal.own();
        if (own.isPresent()) {
            try (VirtualTerminal terminal = own.get()) {
                terminal.bringToFront();
            }
        }
    }

    /**
     * Occupies this process's own terminal, or else the one in front. It does nothing if there is none that it may have.
     *
     * @return false if that is a compositor's
     */
    public static synchronized boolean enter(Occupant occupant) {
        if (present == null) {
            VirtualTerminal terminal =
                    VirtualTerminal.own().or(VirtualTerminal::inFront).orElse(null);
            if (terminal == null) {
                return true;
            } else if (NativeHandle.wrap(terminal, VirtualTerminal::isCompositors)) {
                terminal.close();
                return false;
            }
            Console console = NativeHandle.wrap(terminal, Console::new);
            try {
                terminal.occupy();
            } catch (ErrnoException refused) {
                // It takes CAP_SYS_TTY_CONFIG to set up a terminal that is not the controlling one.
                console.close();
                return true;
            }
            present = console;
            Thread.ofPlatform()
                    .name("spelunk-console")
                    .daemon()
                    .start(() -> console.signals.feed().seq().forEach(_ -> switched(console)));
        }
        OCCUPANTS.add(occupant);
        return true;
    }

    /**
     * Signals that come together count as one, and anybody can send one. So each is taken for a request to switch, and the
     * kernel is then asked what came of it.
     */
    private static synchronized void switched(Console console) {
        if (!console.equals(present)) {
            return;
        }
        OCCUPANTS.forEach(Occupant::pause);
        boolean inFront = console.allowSwitch();
        OCCUPANTS.forEach(occupant -> occupant.resume(inFront));
    }

    private boolean allowSwitch() {
        try {
            terminal.allowSwitch();
            return terminal.isInFront();
        } catch (ErrnoException hungUp) {
            // A terminal that was hung up is no longer ours to switch.
            return true;
        }
    }

    /** The last to leave gives the terminal its text back. */
    public static synchronized void leave(Occupant occupant) {
        if (OCCUPANTS.remove(occupant) && OCCUPANTS.isEmpty() && present != null) {
            present.close();
            present = null;
        }
    }

    private void close() {
        try (terminal;
                signals) {
            terminal.vacate();
        } catch (ErrnoException hungUp) {
            // Whoever hung it up has reset it.
        }
    }
}
