package dev.spelunk.cli.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.cli.Cli;
import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RenderCommandTest {
    @TempDir
    Path folder;

    private Image render(String scene) {
        Path file = folder.resolve(scene + ".ppm");
        Cli.spelunk("render", scene, file).succeed();
        return Image.load(file);
    }

    @Test
    void screenHasThreeSquaresThatLightenEachOther() {
        Image picture = render("screen");
        assertThat(picture.bounds()).isEqualTo(new Box(0, 0, 120, 80));
        assertThat(List.of(
                        picture.pixel(39, 10),
                        picture.pixel(40, 10),
                        picture.pixel(20, 69),
                        picture.pixel(92, 79),
                        picture.pixel(55, 45)))
                .containsExactly(0xff000000, 0xfff00000, 0xff00ff00, 0xff0000ff, 0xfff0ffff);
    }

    @Test
    void onAScreenASceneIsCentredAndTurned() {
        Cli.spelunk("render", "screen", "--screen", "--rotate", "90", "--for", "10ms")
                .env("SPELUNK_SCREEN", "memory:100x160")
                .env("SPELUNK_SCREEN_FRAMES", folder)
                .succeed();
        try (Image scene = render("screen");
                Image shown = Image.load(folder.resolve("frame-000001.png"))) {
            for (int y = 0; y < 80; y++) {
                for (int x = 0; x < 120; x++) {
                    assertThat(shown.pixel(89 - y, 20 + x)).isEqualTo(scene.pixel(x, y));
                }
            }
        }
        for (String wrong : List.of(
                "--screen --rotate 45",
                "--screen --for soon",
                "--screen --mode big",
                "--screen x.png",
                "x.png --rotate 90")) {
            assertThat(Cli.spelunk("render", "screen")
                            .with(List.of(wrong.split(" ")))
                            .env("SPELUNK_SCREEN", "memory:8x8")
                            .run()
                            .status())
                    .as(wrong)
                    .isEqualTo(2);
        }
    }

    @Test
    void theFloorHasNothingButBlackAboveIt() {
        Image picture = render("checkerboard");
        assertThat(picture.pixels().take(400 * 198).boxed().toSet()).containsExactly(0xff000000);
        // The matrix takes (205.5, 300.5) to (205.1, 341.5), in the 9th tile across and the 14th down, which is black;
        // the 10th is lit.
        assertThat(List.of(picture.pixel(205, 300), picture.pixel(235, 300))).containsExactly(0xff000000, 0xffdf9f5f);
    }

    @Test
    void conicalIsWhatPixmanDrawsFromC() throws IOException {
        Path program = Rig.compileC(folder, "wheels", """
                #include <pixman.h>
                #include <stdio.h>
                static uint32_t p[640][896];
                int main(void) {
                    for (int y = 0; y < 640; y++)
                        for (int x = 0; x < 896; x++)
                            p[y][x] = (x / 25 ^ y / 25) & 1 ? 0xffaaaaaa : 0xff888888;
                    pixman_image_t *to = pixman_image_create_bits(PIXMAN_a8r8g8b8, 896, 640, p[0], sizeof p[0]);
                    pixman_gradient_stop_t stops[] = {{16384, {65535, 0, 0, 45875}}, {32768, {65535, 65535, 0, 45875}},
                                                      {49152, {0, 65535, 0, 45875}}, {65536, {0, 0, 65535, 45875}}};
                    pixman_transform_t t = {{{512, 0, -33024}, {0, 512, -33024}, {0, 0, 65536}}};
                    for (int i = 0; i < 35; i++) {
                        pixman_image_t *wheel = pixman_image_create_conical_gradient(
                            &(pixman_point_fixed_t) {0, 0}, ((i + 0.5) / 35 * 720 + 180) * 65536 + 0.5, stops, 4);
                        pixman_image_set_repeat(wheel, PIXMAN_REPEAT_NORMAL);
                        pixman_image_set_transform(wheel, &t);
                        pixman_image_composite32(PIXMAN_OP_OVER, wheel, 0, to, 0, 0, 0, 0, i % 7 * 128, i / 7 * 128, 128, 128);
                    }
                    printf("P6\\n896 640\\n255\\n");
                    for (int y = 0; y < 640; y++)
                        for (int x = 0; x < 896; x++)
                            printf("%c%c%c", p[y][x] >> 16, p[y][x] >> 8, p[y][x]);
                }
                """, "-I/usr/include/pixman-1", "-lpixman-1");
        render("conical").close();
        assertThat(Arrays.mismatch(
                        Files.readAllBytes(folder.resolve("conical.ppm")),
                        Command.of(program).succeed().bytes()))
                .isEqualTo(-1);
    }

    @Test
    void theGalleryShowsEveryListedScene() throws IOException {
        List<String> names = Seq.from(Cli.spelunk("render", "--list").succeed().lines())
                .map(line -> line.split(" ", 2)[0])
                .toList();
        assertThat(names)
                .containsExactly(
                        "conical",
                        "screen",
                        "checkerboard",
                        "linear",
                        "radial",
                        "operators",
                        "blur",
                        "scale",
                        "trapezoids",
                        "triangles",
                        "paths",
                        "text",
                        "clip",
                        "srgb");
        Path gallery = folder.resolve("new/gallery");
        String page =
                Files.readString(Path.of(Cli.spelunk("render", "all", gallery).text()));
        for (String name : names) {
            assertThat(page).contains("<img src=\"" + name + ".png\"");
            try (Image picture = Image.load(gallery.resolve(name + ".png"))) {
                assertThat(picture.pixels().boxed().distinct().take(8).count())
                        .as("colours in %s", name)
                        .isEqualTo(8);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "cone, a.png, 2, unknown scene 'cone'",
        "screen, a.webp, 2, .jpg or .ppm",
        "screen, none/a.png, 1, No such file",
        "all, file, 1, Not a directory",
        "--list, a.png, 2, give a scene"
    })
    void saysInOneLineWhatIsWrong(String scene, String file, int status, String cause) throws IOException {
        Files.createFile(folder.resolve("file"));
        Command.Result result =
                Cli.spelunk("render", scene, folder.resolve(file)).run();
        assertThat(result.status()).isEqualTo(status);
        assertThat(result.err()).contains(cause).hasLineCount(1);
    }
}
