package dev.spelunk.screen.internal.find;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.screen.ScreenMode;
import dev.spelunk.screen.internal.display.Display;
import dev.spelunk.screen.internal.display.Port;
import dev.spelunk.screen.internal.drm.Card;
import dev.spelunk.screen.internal.drm.DrmDisplay;
import dev.spelunk.screen.internal.fbdev.Framebuffer;
import dev.spelunk.udev.Device;
import dev.spelunk.udev.Udev;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The machine's cards and framebuffer devices, as udev knows them. */
public final class Outputs {
    private static final Pattern NAMES_A_DEVICE = Pattern.compile("/dev/.*|card\\d+(-.*)?|fb\\d+");

    private Outputs() {}

    public static Seq<Port> all() {
        return Seq.of("drm", "graphics").flatMap(Outputs::devices).flatMap(Outputs::ports);
    }

    /** By number. A container may see devices in sysfs that it has no nodes for. */
    private static List<Device> devices(String subsystem) {
        try (Udev udev = Udev.open()) {
            return udev.devices()
                    .where("subsystem == ?", subsystem)
                    .filter(device -> device.sysname().matches("(card|fb)\\d{1,9}")
                            && device.devnode().filter(Files::exists).isPresent())
                    .sorted(Comparator.comparingInt(
                            device -> Integer.parseInt(device.sysnum().orElseThrow())))
                    .toList();
        }
    }

    private static List<Port> ports(Device device) {
        if (!isCard(device)) {
            try (Framebuffer framebuffer = Framebuffer.open(node(device))) {
                return List.of(framebuffer.port());
            }
        }
        try (Card card = Card.open(node(device))) {
            return card.canShow() ? card.ports() : List.of();
        }
    }

    private static boolean isCard(Device device) {
        return device.subsystem().equals("drm");
    }

    private static Path node(Device device) {
        return device.devnode().orElseThrow();
    }

    /** Opens the first connected output, or the first with this name, connector or card. */
    public static Display open(@Nullable String name, @Nullable ScreenMode mode) {
        Map<Device, List<Port>> seen = new LinkedHashMap<>();
        return onCards(name, mode, seen)
                .or(() -> onFramebuffers(name, mode, seen.keySet()))
                .orElseThrow(() -> nothingFor(
                        name, Seq.from(seen.values()).flatMap(ports -> ports).toList()));
    }

    /** Notes the ports of each card that can show a picture in {@code seen}. */
    private static Optional<Display> onCards(
            @Nullable String name, @Nullable ScreenMode mode, Map<Device, List<Port>> seen) {
        ErrnoException refusal = null;
        for (Device device : devices("drm")) {
            if (name != null && NAMES_A_DEVICE.matcher(name).matches() && !names(name, device)) {
                continue;
            }
            Card card;
            try {
                card = Card.open(node(device));
            } catch (ErrnoException failure) {
                // It may be a GPU that is none of our business, so a later card gets its chance.
                refusal = requireNonNullElse(refusal, failure);
                continue;
            }
            Optional<Display> display = NativeHandle.wrap(card, _ -> {
                List<Port> ports = card.canShow() ? seen.computeIfAbsent(device, _ -> card.ports()) : List.of();
                return ports.stream()
                        .filter(port -> fits(port, name))
                        .findFirst()
                        .map(port -> DrmDisplay.open(card, port, mode));
            });
            if (display.isPresent()) {
                return display;
            }
            card.close();
        }
        if (refusal != null) {
            throw refusal;
        }
        return Optional.empty();
    }

    /** A card's own framebuffer device has to be named, since it leads to connectors that have been found empty. */
    private static Optional<Display> onFramebuffers(
            @Nullable String name, @Nullable ScreenMode mode, Set<Device> cards) {
        return devices("graphics").stream()
                .filter(device -> name != null
                        ? names(name, device)
                        : cards.stream().noneMatch(card -> isSameHardware(card, device)))
                .findFirst()
                .map(device -> NativeHandle.wrap(Framebuffer.open(node(device)), framebuffer -> {
                    framebuffer.port().requireMode(mode);
                    return framebuffer;
                }));
    }

    private static boolean isSameHardware(Device card, Device framebuffer) {
        return card.parent().map(Device::syspath).equals(framebuffer.parent().map(Device::syspath));
    }

    private static boolean names(String name, Device device) {
        return name.equals(device.sysname())
                || name.startsWith(device.sysname() + "-")
                || name.equals(node(device).toString());
    }

    private static boolean fits(Port port, @Nullable String name) {
        return port.isConnected() && (name == null || isNamed(port, name));
    }

    private static boolean isNamed(Port port, String name) {
        return Arrays.asList(
                        port.name(),
                        port.connector(),
                        port.node().toString(),
                        String.valueOf(port.node().getFileName()))
                .contains(name);
    }

    private static ErrnoException nothingFor(@Nullable String name, List<Port> seen) {
        String empty = Seq.from(seen)
                .filter(port -> name == null || isNamed(port, name))
                .map(Port::name)
                .join(", ");
        String cure = !empty.isEmpty()
                ? "no monitor is connected to " + empty + ": plug one in"
                : name != null
                        ? "there is no such output: 'spelunk screens' lists them"
                        : "there is no graphics card and no framebuffer: load the display's driver, or set SPELUNK_SCREEN=memory:800x480 to draw in memory";
        return new ErrnoException("open", requireNonNullElse(name, "a screen"), LibC.ENODEV(), cure);
    }
}
