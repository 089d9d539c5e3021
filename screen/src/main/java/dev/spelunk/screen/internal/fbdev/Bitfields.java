package dev.spelunk.screen.internal.fbdev;

import static dev.spelunk.screen.raw.kernel.Kernel.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.screen.raw.kernel.fb_bitfield;
import dev.spelunk.screen.raw.kernel.fb_fix_screeninfo;
import dev.spelunk.screen.raw.kernel.fb_var_screeninfo;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Finds pixman's format for the channels of a framebuffer, by spelling its name. */
final class Bitfields {
    private record Channel(char letter, int offset, int length) {
        static Channel of(char letter, MemorySegment bitfield) {
            return new Channel(letter, fb_bitfield.offset(bitfield), fb_bitfield.length(bitfield));
        }
    }

    private Bitfields() {}

    static PixelFormat format(Path node, MemorySegment variable, MemorySegment fixed) {
        int bits = fb_var_screeninfo.bits_per_pixel(variable);
        String name = name(variable, bits);
        boolean direct = fb_fix_screeninfo.type(fixed) == FB_TYPE_PACKED_PIXELS()
                && List.of(FB_VISUAL_TRUECOLOR(), FB_VISUAL_DIRECTCOLOR()).contains(fb_fix_screeninfo.visual(fixed));
        return Stream.of(PixelFormat.values())
                .filter(format -> direct && format.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new ErrnoException(
                        "open",
                        node.toString(),
                        LibC.EOPNOTSUPP(),
                        "its pixels of " + bits
                                + " bits are not in true colour: choose 16, 24 or 32, as with 'fbset -depth 32'"));
    }

    private static String name(MemorySegment variable, int bits) {
        List<Channel> channels = Stream.of(
                        Channel.of('R', fb_var_screeninfo.red(variable)),
                        Channel.of('G', fb_var_screeninfo.green(variable)),
                        Channel.of('B', fb_var_screeninfo.blue(variable)),
                        Channel.of('A', fb_var_screeninfo.transp(variable)))
                .filter(channel -> channel.length > 0)
                .sorted(Comparator.comparingInt(Channel::offset).reversed())
                .toList();
        StringBuilder name = new StringBuilder();
        int next = bits;
        for (Channel channel : channels) {
            appendUnused(name, next - channel.offset - channel.length);
            name.append(channel.letter).append(channel.length);
            next = channel.offset;
        }
        appendUnused(name, next);
        return name.toString();
    }

    private static void appendUnused(StringBuilder name, int bits) {
        if (bits != 0) {
            name.append('X').append(bits);
        }
    }
}
