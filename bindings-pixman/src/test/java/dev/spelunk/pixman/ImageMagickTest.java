package dev.spelunk.pixman;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.IntSeq;
import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.internal.format.Argb;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.imageio.spi.IIORegistry;
import javax.imageio.spi.ImageReaderSpi;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pictures of every layout that ImageMagick and libtiff write, loaded by us and by ImageMagick. */
class ImageMagickTest {
    /** The most that a channel of a pixel may differ by. Decoders of lossy formats and of Lab round differently. */
    private static final int EXACT = 2;

    private static final int LOSSY = 12;

    private static final String WRITE = """
            set -eu
            cd "$1"
            PATH=/usr/bin:$PATH
            convert -size 37x23 xc: -sparse-color bilinear '0,0 #c04030 36,0 #50b060 0,22 #4060c0 36,22 #d0c0a0' \\
                -depth 16 plain.miff
            convert plain.miff \\( -size 37x23 gradient:white-gray30 \\) -alpha off -compose CopyOpacity -composite alpha.miff
            # Each line is a file's name, its source, and the options that write it.
            while read -r name source options; do
                case $source in
                    *.tif) tiffcp $options "$source" "$name" ;;
                    *) convert "$source.miff" $options "$name" ;;
                esac
                # Only a GIF has a canvas around its frames.
                convert "$name[0]" $([[ $name == *.gif ]] && echo -alpha set -background none -coalesce) -auto-orient \\
                    -colorspace sRGB -type TrueColorAlpha -depth 8 "pam:$name.pam"
            done < list
            """;

    private static final List<String> NAMES = new ArrayList<>();
    private static final StringBuilder LIST = new StringBuilder();

    @TempDir
    static Path folder;

    private static String add(String suffix, String source, String options) {
        String name = (source + options).replaceAll("\\W+", "_") + "." + suffix;
        NAMES.add(name);
        LIST.append(name + " " + source + " " + options + "\n");
        return name;
    }

    @BeforeAll
    static void writePictures() throws IOException {
        Rig.requireTools("tiffcp");
        addTiffs();
        for (String space : List.of("sRGB", "Gray", "CMYK")) {
            for (String layout : List.of("1x1", "2x1", "2x2", "1x2", "2x2 -interlace Plane")) {
                add("jpg", "plain", "-colorspace " + space + " -quality 95 -sampling-factor " + layout);
            }
        }
        for (String source : List.of("plain", "alpha")) {
            for (String version : List.of("2", "3", "4")) {
                for (String kind :
                        List.of("", "-colors 200", "-colors 200 -compress RLE", "-colors 16", "-monochrome")) {
                    add("bmp", source, "-define bmp:format=bmp" + version + " " + kind);
                }
            }
            for (String kind : List.of("RGB555", "RGB565")) {
                add("bmp", source, "-define bmp:subtype=" + kind);
            }
            for (String layout : List.of("", "-interlace Line", "-colors 4", "-page 50x40+5+7", "-duplicate 2")) {
                add("gif", source, layout);
            }
            for (String kind :
                    List.of("-quality 95", "-define webp:lossless=true", "-define webp:lossless=true -duplicate 1")) {
                add("webp", source, kind);
            }
            for (String kind : List.of("-depth 8", "-depth 16", "-colorspace Gray", "-colors 16", "-interlace PNG")) {
                add("png", source, kind);
            }
        }
        Files.writeString(folder.resolve("list"), LIST);
        Command.of("bash", "-c", WRITE, "-", folder).succeed();
    }

    private static void addTiffs() {
        for (String source : List.of("plain", "alpha")) {
            for (String space : List.of("sRGB", "Gray", "CMYK")) {
                for (String depth : List.of("4", "8", "12", "16", "32", "32 -define quantum:format=floating-point")) {
                    String options = "-colorspace " + space + " -depth " + depth;
                    String plain = add("tif", source, options + " -compress Zip -define tiff:predictor=1");
                    add("tif", source, options + " -compress Zip -define tiff:endian=msb");
                    if (depth.equals("8") || depth.equals("16")) {
                        for (String layout :
                                List.of("-c lzw", "-c lzw:2", "-c packbits -B", "-t -w 16 -l 16", "-8", "-c zstd")) {
                            add("tif", plain, layout);
                        }
                        add("tif", source, options + " -interlace Plane -compress None");
                    }
                }
                // libjpeg takes at most four channels.
                if (!(source + space).equals("alphaCMYK")) {
                    add("tif", source, "-colorspace " + space + " -depth 8 -compress JPEG -quality 95");
                }
            }
        }
        for (String compression : List.of("None", "Fax", "Group4", "LZW")) {
            for (String white : List.of("min-is-white", "min-is-black")) {
                add(
                        "tif",
                        "plain",
                        "-monochrome -depth 1 -define quantum:polarity=" + white + " -compress " + compression);
            }
            add("tif", "plain", "-monochrome -depth 1 -define tiff:fill-order=lsb -compress " + compression);
        }
        for (String options : List.of(
                "-type Palette -depth 8",
                "-colors 16 -type Palette -depth 4",
                "-colorspace Gray -depth 8 -define quantum:polarity=min-is-white",
                "-colorspace Gray -depth 16 -define quantum:polarity=min-is-white",
                "-colorspace Lab -depth 8",
                "-colorspace Lab -depth 16",
                "-colorspace YCbCr -depth 8",
                "-depth 16 -define quantum:format=floating-point -compress Zip -define tiff:predictor=1",
                "-depth 64 -define quantum:format=floating-point -compress Zip -define tiff:predictor=1",
                "-depth 16 -define quantum:format=signed",
                "-depth 8 -define tiff:rows-per-strip=5",
                "-depth 8 -orient RightTop",
                "-depth 16 -orient BottomRight",
                "-depth 8 ( +clone -negate -resize 50% )")) {
            add("tif", "plain", options);
        }
        for (String space : List.of("sRGB", "Gray", "CMYK")) {
            for (String depth : List.of("8", "16")) {
                add(
                        "tif",
                        add(
                                "tif",
                                "alpha",
                                "-colorspace " + space + " -depth " + depth
                                        + " -compress Zip -define tiff:alpha=associated"),
                        "-8");
            }
        }
        for (String depth : List.of("2", "10", "14", "24")) {
            add("tif", "plain", "-depth " + depth);
            add("tif", "plain", "-colorspace Gray -depth " + depth);
            add("tif", "plain", "-interlace Plane -depth " + depth);
        }
        add("tif", "alpha", "-depth 8 -define tiff:alpha=unspecified");
        add("tif", add("tif", "plain", "-depth 8"), "-c jpeg:95 -r 16");
    }

    /** Empty if the picture is right, and else how it differs or why it is refused. */
    private static String outcome(String name) {
        try (Image image = Image.load(folder.resolve(name))) {
            byte[] pam = Files.readAllBytes(folder.resolve(name + ".pam"));
            int start = pam.length - 4 * image.width() * image.height();
            String size = "P7\nWIDTH " + image.width() + "\nHEIGHT " + image.height() + "\n";
            if (!new String(pam, ISO_8859_1).startsWith(size)) {
                return "wrong size: " + image;
            }
            ByteBuffer theirs = ByteBuffer.wrap(pam, start, pam.length - start);
            int[] judged = IntSeq.range(0, theirs.remaining() / 4)
                    .map(_ -> Argb.premultiply(Integer.rotateRight(theirs.getInt(), 8)))
                    .toArray();
            int worst = difference(image.pixels().toArray(), judged);
            return worst <= (name.matches("(?i).*(quality|jpeg|_lab_).*") ? LOSSY : EXACT) ? "" : "wrong by " + worst;
        } catch (IllegalArgumentException refusal) {
            return refusal.getMessage()
                    .substring(folder.resolve(name).toString().length() + 2);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<String> outcomes() {
        return Seq.from(NAMES)
                .map(name -> name + ": " + outcome(name))
                .reject(line -> line.endsWith(": "))
                .toList();
    }

    private static List<String> withoutPlugIns() {
        IIORegistry registry = IIORegistry.getDefaultInstance();
        List<ImageReaderSpi> plugIns = new ArrayList<>();
        registry.getServiceProviders(ImageReaderSpi.class, false).forEachRemaining(plugIns::add);
        plugIns.removeIf(each -> !each.getClass().getName().startsWith("com.twelvemonkeys"));
        assertThat(plugIns).isNotEmpty();
        plugIns.forEach(registry::deregisterServiceProvider);
        try {
            return outcomes();
        } finally {
            plugIns.forEach(registry::registerServiceProvider);
        }
    }

    @Test
    void eachPictureIsRightOrIsRefusedByName() {
        List<String> refused = outcomes();
        assertThat(refused).allMatch(line -> line.matches(".*: a TIFF with .* is not supported"));
        assertThat(Seq.from(refused)
                        .map(line -> line.replaceAll(".*a TIFF with | is not supported", ""))
                        .distinct()
                        .toList())
                .containsExactlyInAnyOrder(
                        "Zstandard compression",
                        "CMYK of 4 bits",
                        "CMYK of 12 bits",
                        "CMYK of 32 bits",
                        "CMYK and premultiplied alpha",
                        "alpha of 4 bits",
                        "alpha of 12 bits",
                        "alpha under JPEG compression",
                        "Lab of 16 bits",
                        "signed samples",
                        "samples of 24 bits",
                        "planes of 2 bits");
    }

    @Test
    void withoutThePlugInsTheErrorNamesThem() {
        List<String> refused = new ArrayList<>(withoutPlugIns());
        refused.removeAll(outcomes());
        assertThat(refused)
                .allMatch(
                        line -> line.matches(
                                ".*\\.(tif|webp): .* needs a plug-in: add the dependency com.twelvemonkeys.imageio:imageio-\\1f?"))
                .anyMatch(line -> line.contains("a predictor on samples of 16 bits"))
                .anyMatch(line -> line.contains("a WebP file"));
    }

    /** ImageMagick does not scale these channels to 8 bits when it reads them, so it cannot be the judge. */
    @Test
    void aBmpOfSixteenBitsKeepsItsAlpha() {
        Path file = folder.resolve("4444.bmp");
        Command.of("/usr/bin/convert", folder.resolve("alpha.miff"), "-define", "bmp:subtype=ARGB4444", file)
                .succeed();
        try (Image image = Image.load(file)) {
            assertThat(List.of(image.pixel(0, 0) >>> 24, image.pixel(0, 22) >>> 24))
                    .containsExactly(0xff, 0x44);
        }
    }

    @Test
    void loadingToFitGivesWhatLoadingAndResizingDoes() {
        for (String options : List.of(
                "-orient RightTop a.tif",
                "-orient LeftBottom -compress Zip b.tif",
                "c.jpg",
                "d.png",
                "e.ppm",
                "f.gif")) {
            Command.shell("cd $1; /usr/bin/convert plain.miff -resize 1300x700! -swirl 200 " + options, folder)
                    .succeed();
            Path file = folder.resolve(options.substring(options.length() - 5));
            for (int side : new int[] {90, 1400}) {
                try (Image whole = Image.load(file);
                        Image judge = whole.resizeToFit(side, 2 * side);
                        Image fitted = Image.loadToFit(file, side, 2 * side)) {
                    assertThat(fitted.bounds()).isEqualTo(judge.bounds());
                    assertThat(difference(
                                    fitted.pixels().toArray(), judge.pixels().toArray()))
                            .as(options)
                            .isLessThanOrEqualTo(EXACT);
                }
            }
        }
    }

    private static int difference(int[] some, int[] others) {
        return IntSeq.range(0, some.length)
                .map(i -> Pictures.distance(some[i], others[i]))
                .reduce(0, Math::max);
    }
}
