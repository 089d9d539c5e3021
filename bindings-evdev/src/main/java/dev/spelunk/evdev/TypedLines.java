package dev.spelunk.evdev;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Joins one keyboard's text into lines, with Backspace applied. */
final class TypedLines implements Decoder<String> {
    private final Typing typing;

    /** A scanner's line counts only if it is whole: it has its Enter, and none of its keys was lost. */
    private final boolean ofScanner;

    private final AtomicBoolean unplugged;
    private final StringBuilder line = new StringBuilder();
    private boolean damaged;

    TypedLines(Typing typing, InputEvent first, boolean ofScanner) {
        this.typing = typing;
        this.ofScanner = ofScanner;
        this.unplugged = first.origin == null ? new AtomicBoolean() : first.origin.unplugged;
    }

    @Override
    public void accept(InputEvent event, Consumer<String> out) {
        damaged |= ofScanner && event.is(Codes.EV_SYN, Codes.SYN_DROPPED);
        if (!(ofScanner && event.type() == Codes.EV_KEY && event.value() == 2)) {
            typing.accept(event, piece -> add(piece, out));
        }
    }

    private void add(String piece, Consumer<String> out) {
        if (piece.equals("\n")) {
            String whole = line.toString();
            boolean wanted = !damaged && !(ofScanner && whole.isEmpty());
            line.setLength(0);
            damaged = false;
            if (wanted) {
                out.accept(whole);
            }
        } else if (!piece.equals("\b")) {
            line.append(piece);
        } else if (!line.isEmpty()) {
            line.setLength(line.offsetByCodePoints(line.length(), -1));
        }
    }

    @Override
    public void finish(Consumer<String> out) {
        typing.close();
        if (!line.isEmpty() && !ofScanner && !unplugged.get()) {
            out.accept(line.toString());
        }
    }
}
