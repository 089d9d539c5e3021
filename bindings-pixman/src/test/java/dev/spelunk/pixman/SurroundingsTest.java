package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.blank;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What needs a JVM of its own: it would crash one, or loads another pixman. */
class SurroundingsTest {
    @Test
    void aMappedFileThatWasCutShortIsRefused() {
        Command.inside(SurroundingsTest.class, "drawWithAShortFile").succeed();
    }

    static void drawWithAShortFile() {
        try (Fd file = Fd.memfd("frame")) {
            file.truncate(1 << 20);
            try (Mapping mapping = Mapping.of(file, Mapping.Access.WRITE)) {
                Image frame = Image.wrap(PixelFormat.R5G6B5, 512, 1024, mapping.segment(), 1024);
                Image canvas = blank(512, 1024);
                frame.fill(Color.WHITE);
                file.truncate(1 << 19);
                Seq.<ThrowingCallable>of(
                                () -> frame.fill(Color.WHITE),
                                () -> frame.pixel(511, 1023),
                                () -> frame.mapPixels(pixel -> ~pixel),
                                () -> canvas.composite(
                                        Layer.of(Operator.SRC, frame).parallel()),
                                () -> canvas.composite(
                                        Operator.SRC, blank(512, 1024).setAlphaMap(frame, 0, 0)),
                                () -> canvas.composite(
                                        Operator.SRC, frame.setTransform(Transform.IDENTITY.perspective(1e-9, 0))))
                        .forEach(call -> assertThatThrownBy(call)
                                .isInstanceOf(IllegalStateException.class)
                                .hasMessageContaining("cut short"));
                file.truncate(1 << 20);
                canvas.composite(Operator.SRC, frame.setTransform(Transform.IDENTITY));
                assertThat(List.of(canvas.pixel(0, 0), canvas.pixel(0, 1023))).containsExactly(0xffffffff, 0xff000000);
            }
        }
    }

    /** The real library, under another soname, stands behind one that gives only an older version. */
    @Test
    void anOldPixmanCompositesButDrawsNoShapes(@TempDir Path folder) throws IOException {
        Rig.requireTools("gcc");
        Path real =
                Path.of(Command.of("gcc", "-print-file-name=libpixman-1.so.0").text());
        Path renamed = Files.writeString(
                folder.resolve("libpixman-1.so.9"),
                Files.readString(real, ISO_8859_1).replace("libpixman-1.so.0", "libpixman-1.so.9"),
                ISO_8859_1);
        Rig.compileC(
                folder,
                "libpixman-1.so.0",
                "int pixman_version(void) { return 4200; } const char *pixman_version_string(void) { return \"0.42.0\"; }",
                "-shared",
                "-fPIC",
                "-Wl,--no-as-needed",
                "-x",
                "none",
                renamed);
        Command.inside(SurroundingsTest.class, "drawWithAnOldPixman")
                .env("LD_LIBRARY_PATH", folder)
                .succeed();
    }

    static void drawWithAnOldPixman() {
        Image canvas = blank(2, 2);
        canvas.fill(Color.WHITE);
        assertThatThrownBy(() -> canvas.draw(
                        Operator.SRC, Image.solid(Color.BLACK), List.of(new Shape.Trapezoid(0, 0, 1, 1, 0, 1))))
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessageContainingAll("0.42.0", "0.42.2");
        assertThat(canvas.pixel(1, 1)).isEqualTo(0xffffffff);
    }
}
