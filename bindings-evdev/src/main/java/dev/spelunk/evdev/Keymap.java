package dev.spelunk.evdev;

import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_COMPOSE_COMPOSED;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_COMPOSE_COMPOSING;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_COMPOSE_FEED_ACCEPTED;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_COMPOSE_NOTHING;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_CONTEXT_NO_DEFAULT_INCLUDES;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_CONTEXT_NO_ENVIRONMENT_NAMES;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_KEY_DOWN;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_KEY_Multi_key;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_KEY_UP;
import static dev.spelunk.evdev.internal.xkb.LibXkb.XKB_LOG_LEVEL_CRITICAL;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_compose_state_feed;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_compose_state_get_status;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_compose_state_get_utf8;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_compose_state_new;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_compose_state_reset;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_compose_state_unref;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_compose_table_new_from_locale;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_compose_table_unref;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_context_include_path_append_default;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_context_new;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_context_set_log_level;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_context_unref;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_keymap_key_repeats;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_keymap_new_from_names;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_keymap_unref;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_keysym_get_name;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_state_key_get_one_sym;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_state_key_get_utf8;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_state_new;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_state_unref;
import static dev.spelunk.evdev.internal.xkb.LibXkb.xkb_state_update_key;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.evdev.internal.xkb.xkb_rule_names;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** libxkbcommon's keymap and compose table for one layout. */
final class Keymap implements AutoCloseable {
    /** XKB numbers the keys as X11 did. */
    private static final int OFFSET = 8;

    private static final int TEXT_SIZE = 256;
    private static final Pattern NAME = Pattern.compile("([\\w-]+)(?:\\(([\\w-]+)\\))?");

    private final Handle context;
    private final Handle keymap;
    private @Nullable Handle table;

    private Keymap(Handle context, String name, String options) {
        this.context = context;
        context.run(pointer -> {
            xkb_context_set_log_level(pointer, XKB_LOG_LEVEL_CRITICAL());
            if (xkb_context_include_path_append_default(pointer) == 0) {
                throw new ErrnoException("xkb_context_new", name, LibC.ENOENT(), "install the package xkb-data");
            }
        });
        keymap = context.child(
                "the layout " + name, pointer -> compile(pointer, name, options), pointer -> xkb_keymap_unref(pointer));
    }

    static Keymap open(String name, String options) {
        dev.spelunk.evdev.internal.xkb.Library.load();
        MemorySegment context =
                made(xkb_context_new(XKB_CONTEXT_NO_DEFAULT_INCLUDES() | XKB_CONTEXT_NO_ENVIRONMENT_NAMES()));
        return Opening.wrap(
                Handle.own("the layout " + name, context, pointer -> xkb_context_unref(pointer)),
                handle -> new Keymap(handle, name, options));
    }

    private static MemorySegment compile(MemorySegment context, String name, String options) {
        Matcher parts = NAME.matcher(name);
        MemorySegment keymap = MemorySegment.NULL;
        if (parts.matches()) {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment names = xkb_rule_names.allocate(arena);
                xkb_rule_names.layout(names, CStrings.allocate(arena, parts.group(1)));
                xkb_rule_names.variant(names, CStrings.allocate(arena, requireNonNullElse(parts.group(2), "")));
                xkb_rule_names.options(names, CStrings.allocate(arena, options));
                keymap = xkb_keymap_new_from_names(context, names, 0);
            }
        }
        if (keymap.address() == 0) {
            // libxkbcommon gives no cause. If descriptors have run out, this throws that.
            Fd.open(Path.of("/dev/null")).close();
            throw new IllegalArgumentException("there is no keyboard layout '" + name
                    + "': /usr/share/X11/xkb/rules/evdev.lst has the names, such as de or de(nodeadkeys)");
        }
        return keymap;
    }

    private static MemorySegment made(MemorySegment pointer) {
        if (pointer.address() == 0) {
            throw new ErrnoException("libxkbcommon", "", LibC.ENOMEM());
        }
        return pointer;
    }

    private static String text(ToIntFunction<MemorySegment> fill) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(TEXT_SIZE);
            int size = Math.clamp(fill.applyAsInt(buffer), 0, TEXT_SIZE - 1);
            return new String(buffer.asSlice(0, size).toArray(JAVA_BYTE), UTF_8);
        }
    }

    static String symbolName(int symbol) {
        return text(buffer -> xkb_keysym_get_name(symbol, buffer, TEXT_SIZE));
    }

    /** Whether this is a dead key or the compose key. */
    static boolean startsSequence(int symbol) {
        return symbol == XKB_KEY_Multi_key() || symbolName(symbol).startsWith("dead_");
    }

    boolean repeats(int key) {
        return keymap.use(pointer -> xkb_keymap_key_repeats(pointer, key + OFFSET)) != 0;
    }

    /** Which keys are down and which locks are on. */
    final class Keys implements AutoCloseable {
        private final Handle state = keymap.child(
                "the state of the keys", pointer -> made(xkb_state_new(pointer)), pointer -> xkb_state_unref(pointer));
        private final BitSet down = new BitSet();

        void set(int key, boolean pressed) {
            if (down.get(key) != pressed) {
                down.set(key, pressed);
                state.run(pointer ->
                        xkb_state_update_key(pointer, key + OFFSET, pressed ? XKB_KEY_DOWN() : XKB_KEY_UP()));
            }
        }

        int symbol(int key) {
            return state.use(pointer -> xkb_state_key_get_one_sym(pointer, key + OFFSET));
        }

        /** What the key gives by itself, with a newline for Enter. */
        String text(int key) {
            return state.use(pointer ->
                            Keymap.text(buffer -> xkb_state_key_get_utf8(pointer, key + OFFSET, buffer, TEXT_SIZE)))
                    .replace('\r', '\n');
        }

        @Override
        public void close() {
            state.close();
        }
    }

    /** How far a sequence of dead or compose keys has come. The first one loads the table. */
    final class Composer implements AutoCloseable {
        private final Handle state = table().child(
                        "the state of composing",
                        pointer -> made(xkb_compose_state_new(pointer, 0)),
                        pointer -> xkb_compose_state_unref(pointer));

        /** What a symbol gives: null outside a sequence, and nothing in the middle of one or if it breaks one. */
        @Nullable
        String feed(int symbol) {
            return state.<@Nullable String>use(pointer -> {
                if (xkb_compose_state_feed(pointer, symbol) != XKB_COMPOSE_FEED_ACCEPTED()) {
                    return null;
                }
                int status = xkb_compose_state_get_status(pointer);
                if (status == XKB_COMPOSE_COMPOSED()) {
                    return text(buffer -> xkb_compose_state_get_utf8(pointer, buffer, TEXT_SIZE));
                }
                return status == XKB_COMPOSE_NOTHING() ? null : "";
            });
        }

        boolean isComposing() {
            return state.use(pointer -> xkb_compose_state_get_status(pointer)) == XKB_COMPOSE_COMPOSING();
        }

        void reset() {
            state.run(pointer -> xkb_compose_state_reset(pointer));
        }

        @Override
        public void close() {
            state.close();
        }
    }

    private Handle table() {
        return context.use(_ -> {
            if (table == null) {
                table = context.child("the compose table", Keymap::load, pointer -> xkb_compose_table_unref(pointer));
            }
            return table;
        });
    }

    private static MemorySegment load(MemorySegment context) {
        try (Arena arena = Arena.ofConfined()) {
            // Nearly all locales share this one's table.
            MemorySegment table = xkb_compose_table_new_from_locale(context, arena.allocateFrom("en_US.UTF-8"), 0);
            if (table.address() == 0) {
                throw new ErrnoException(
                        "xkb_compose_table_new_from_locale",
                        "dead keys and compose",
                        LibC.ENOENT(),
                        "install the package libx11-data");
            }
            return table;
        }
    }

    Handle handle() {
        return keymap;
    }

    @Override
    public void close() {
        context.close();
    }
}
