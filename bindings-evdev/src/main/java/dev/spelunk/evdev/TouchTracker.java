package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_MT_DISTANCE;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_X;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_Y;
import static dev.spelunk.evdev.Codes.ABS_MT_PRESSURE;
import static dev.spelunk.evdev.Codes.ABS_MT_SLOT;
import static dev.spelunk.evdev.Codes.ABS_MT_TOOL_Y;
import static dev.spelunk.evdev.Codes.ABS_MT_TOUCH_MAJOR;
import static dev.spelunk.evdev.Codes.ABS_MT_TRACKING_ID;
import static dev.spelunk.evdev.Codes.ABS_PRESSURE;
import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.ABS_Y;
import static dev.spelunk.evdev.Codes.BTN_LEFT;
import static dev.spelunk.evdev.Codes.BTN_TOOL_FINGER;
import static dev.spelunk.evdev.Codes.BTN_TOOL_PEN;
import static dev.spelunk.evdev.Codes.BTN_TOUCH;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.SYN_MT_REPORT;

import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Follows the contacts of a surface through its frames, and tells how each frame's differ from the last one's. */
final class TouchTracker implements Decoder<TouchEvent> {
    private static final int NONE = -1;
    private static final int MAX_CONTACTS = 256;

    private record Contact(int id, int x, int y, int pressure, boolean hovering) {
        static final Contact IDLE = new Contact(NONE, 0, 0, 0, false);

        Contact with(int code, int value) {
            return switch (code) {
                case ABS_MT_TRACKING_ID -> new Contact(Math.max(value, NONE), x, y, pressure, hovering);
                case ABS_MT_POSITION_X, ABS_X -> new Contact(id, value, y, pressure, hovering);
                case ABS_MT_POSITION_Y, ABS_Y -> new Contact(id, x, value, pressure, hovering);
                case ABS_MT_PRESSURE, ABS_PRESSURE -> new Contact(id, x, y, value, hovering);
                case ABS_MT_DISTANCE -> new Contact(id, x, y, pressure, value > 0);
                default -> this;
            };
        }

        Touch at(long micros, Touch.Phase phase) {
            return new Touch(micros, phase, id, x, y, pressure);
        }
    }

    private record Move(Contact from, int to, double distance) {}

    private final Framing framing = new Framing();
    private final TouchEvent.Panel panel;
    private final boolean cancelsAtEnd;
    private final Map<Integer, Contact> slots = new TreeMap<>();
    private int slot;
    private Contact single = Contact.IDLE;
    private boolean multi;
    private boolean slotless;
    private int nextId;
    private long micros;

    /** The buttons that are down. */
    private final Set<Integer> buttons = new HashSet<>();

    /** Whether it is known to report positions, as a mouse does not. */
    private boolean absolute;

    /** Whether it is known to tell contact by {@code BTN_TOUCH}. On any other pointer, the left button does that. */
    private boolean sensesContact;

    /** The contacts of the last frame, by slot, or by id where there are no slots. */
    private Map<Integer, Contact> down = Map.of();

    TouchTracker(InputEvent first, boolean cancelsAtEnd) {
        this.cancelsAtEnd = cancelsAtEnd;
        DeviceDescription device = first.origin == null ? null : first.origin.description;
        Map<Integer, AxisRange> axes = device == null ? Map.of() : device.axes();
        panel = new TouchEvent.Panel(
                first.source().orElse(null),
                axes.getOrDefault(ABS_MT_POSITION_X, axes.get(ABS_X)),
                axes.getOrDefault(ABS_MT_POSITION_Y, axes.get(ABS_Y)));
        DeviceState start = Origin.stateToStartFrom(first);
        takeSlots(start);
        multi = !slots.isEmpty() || start.axes().containsKey(ABS_MT_POSITION_X);
        start.axes().forEach((code, value) -> single = isOfContact(code) ? single : single.with(code, value));
        buttons.addAll(start.keys());
        absolute = axes.containsKey(ABS_X);
        // A virtual machine's tablet may have BTN_TOUCH and never send it. A touchpad or a pen also names its tool.
        sensesContact = buttons.contains(BTN_TOUCH)
                || (device != null
                        && device.has(EV_KEY, BTN_TOUCH)
                        && (device.has(EV_KEY, BTN_TOOL_FINGER) || device.has(EV_KEY, BTN_TOOL_PEN)));
    }

    /** The touches of one device. Those that are down at the end stay so, since a later run may go on with them. */
    static Seq<Touch> touches(Seq<InputEvent> events) {
        return events.gather(Decoder.<TouchEvent>single(first -> new TouchTracker(first, false)))
                .map(TouchEvent::touch);
    }

    private void takeSlots(DeviceState state) {
        for (int i = 0; i < state.slots().size(); i++) {
            Contact contact = Contact.IDLE;
            for (Map.Entry<Integer, Integer> axis : state.slots().get(i).entrySet()) {
                contact = contact.with(axis.getKey(), axis.getValue());
            }
            slots.put(i, contact);
        }
        slot = state.axes().getOrDefault(ABS_MT_SLOT, slot);
    }

    private static boolean isOfContact(int code) {
        return code > ABS_MT_SLOT && code <= ABS_MT_TOOL_Y;
    }

    @Override
    public void accept(InputEvent event, Consumer<TouchEvent> out) {
        micros = event.micros();
        framing.accept(event, frame -> step(frame, out));
    }

    @Override
    public void finish(Consumer<TouchEvent> out) {
        if (cancelsAtEnd) {
            changeTo(Map.of(), true, out);
        }
    }

    private void step(InputFrame frame, Consumer<TouchEvent> out) {
        for (InputEvent event : frame.events()) {
            if (event.type() == EV_KEY && event.value() == 0) {
                buttons.remove(event.code());
            } else if (event.type() == EV_KEY) {
                buttons.add(event.code());
            }
            sensesContact |= event.is(EV_KEY, BTN_TOUCH);
            absolute |= event.is(EV_ABS, ABS_X) || event.is(EV_ABS, ABS_Y);
            slotless |= event.is(EV_SYN, SYN_MT_REPORT);
        }
        Map<Integer, Contact> now = slotless ? listed(frame) : updated(frame);
        // A pad that measures no distance tells of a hovering finger by its tool alone.
        boolean hovering = sensesContact && buttons.contains(BTN_TOOL_FINGER) && !buttons.contains(BTN_TOUCH);
        changeTo(hovering ? Map.of() : now, frame.followsLoss() || isForcedRelease(frame), out);
    }

    /** The kernel lets go of a device's keys itself when that is removed or suspended, and gives the report the value 1. */
    private static boolean isForcedRelease(InputFrame frame) {
        List<InputEvent> events = frame.events();
        return events.getLast().value() == 1
                && events.subList(0, events.size() - 1).stream()
                        .allMatch(event -> event.type() == EV_KEY && event.value() == 0);
    }

    private void changeTo(Map<Integer, Contact> now, boolean unseen, Consumer<TouchEvent> out) {
        Map<Integer, Contact> earlier = down;
        down = now;
        earlier.forEach((key, before) -> {
            if (now.getOrDefault(key, Contact.IDLE).id != before.id) {
                out.accept(new TouchEvent(before.at(micros, Touch.Phase.UP), unseen, panel));
            }
        });
        now.forEach((key, contact) -> {
            Contact before = earlier.getOrDefault(key, Contact.IDLE);
            if (!contact.equals(before)) {
                Touch.Phase phase = contact.id == before.id ? Touch.Phase.MOVE : Touch.Phase.DOWN;
                out.accept(new TouchEvent(contact.at(micros, phase), false, panel));
            }
        });
    }

    /** Protocol B and single touch: a frame has what changed. */
    private Map<Integer, Contact> updated(InputFrame frame) {
        for (InputEvent event : frame.events()) {
            if (event.is(EV_ABS, ABS_MT_SLOT)) {
                slot = Math.clamp(event.value(), 0, DeviceDescription.MAX_SLOTS);
            } else if (event.type() == EV_ABS && isOfContact(event.code())) {
                multi = true;
                slots.put(slot, slots.getOrDefault(slot, Contact.IDLE).with(event.code(), event.value()));
            } else if (event.type() == EV_ABS) {
                single = single.with(event.code(), event.value());
            }
        }
        boolean pressed = sensesContact ? buttons.contains(BTN_TOUCH) : absolute && buttons.contains(BTN_LEFT);
        if (!multi && pressed == (single.id == NONE)) {
            single = single.with(ABS_MT_TRACKING_ID, pressed ? nextId++ : NONE);
        }
        if (frame.followsLoss()) {
            // No event tells where a lost touch ended, and the next in its slot is reported as a change from there.
            Origin.stateAfter(frame.events().getLast()).ifPresent(this::takeSlots);
        }
        Map<Integer, Contact> now = new TreeMap<>(multi ? slots : Map.of(0, single));
        now.values().removeIf(contact -> contact.id == NONE || contact.hovering);
        return now;
    }

    /** Protocol A: a frame lists all contacts. */
    private Map<Integer, Contact> listed(InputFrame frame) {
        // After a loss the list may be a part of one. The next frame has it all, unless the last finger has left.
        if (frame.followsLoss()) {
            boolean left = frame.value(EV_KEY, BTN_TOUCH).orElse(1) == 0
                    || frame.events().stream().anyMatch(event -> event.isCatchUp() && event.is(EV_SYN, SYN_MT_REPORT));
            return left ? Map.of() : down;
        }
        List<Contact> contacts = new ArrayList<>();
        Contact contact = Contact.IDLE;
        boolean placed = false;
        boolean lifted = false;
        for (InputEvent event : frame.events()) {
            if (event.type() == EV_ABS && isOfContact(event.code())) {
                contact = contact.with(event.code(), event.value());
                placed |= event.code() == ABS_MT_POSITION_X || event.code() == ABS_MT_POSITION_Y;
                // Some pads go on listing a finger that has left, without a size.
                lifted |= event.code() == ABS_MT_TOUCH_MAJOR && event.value() == 0;
            } else if (event.is(EV_SYN, SYN_MT_REPORT)) {
                if (placed && !lifted && !contact.hovering) {
                    contacts.add(contact);
                }
                contact = Contact.IDLE;
                placed = false;
                lifted = false;
            }
        }
        if (contacts.size() > MAX_CONTACTS) {
            throw new IllegalArgumentException("a frame has more than the limit of " + MAX_CONTACTS + " touches");
        }
        return identified(contacts);
    }

    /** A contact without an id takes that of the nearest one before, the shortest moves first. */
    private Map<Integer, Contact> identified(List<Contact> contacts) {
        Map<Integer, Contact> now = new TreeMap<>();
        List<Move> moves = new ArrayList<>();
        for (int i = 0; i < contacts.size(); i++) {
            Contact to = contacts.get(i);
            if (to.id != NONE) {
                now.put(to.id, to);
            }
            for (Contact from : down.values()) {
                moves.add(new Move(from, i, Math.hypot((double) to.x - from.x, (double) to.y - from.y)));
            }
        }
        moves.sort(Comparator.comparingDouble(Move::distance));
        for (Move move : moves) {
            if (contacts.get(move.to).id == NONE && !now.containsKey(move.from.id)) {
                contacts.set(move.to, contacts.get(move.to).with(ABS_MT_TRACKING_ID, move.from.id));
                now.put(move.from.id, contacts.get(move.to));
            }
        }
        for (Contact contact : contacts) {
            if (contact.id == NONE) {
                now.put(nextId, contact.with(ABS_MT_TRACKING_ID, nextId));
                nextId++;
            }
        }
        return now;
    }
}
