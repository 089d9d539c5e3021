package dev.spelunk.cli.render;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** A demo picture: its size, and the program that paints it onto a transparent canvas. */
public record Scene(String name, String caption, int width, int height, Consumer<Image> painter) {
    static final List<Scene> ALL = List.of(
            new Scene(
                    "conical",
                    "Translucent conical gradients, each turned a little further",
                    896,
                    640,
                    GradientScenes::conical),
            new Scene("screen", "Three translucent squares under the SCREEN operator", 120, 80, BlendScenes::screen),
            new Scene("checkerboard", "A floor in perspective", 400, 400, SamplingScenes::checkerboard),
            new Scene("linear", "A linear gradient under each repeat mode", 640, 360, GradientScenes::linear),
            new Scene(
                    "radial",
                    "Gradients between two circles, under each repeat mode",
                    640,
                    480,
                    GradientScenes::radial),
            new Scene(
                    "operators",
                    "Every operator: an orange source drawn onto a blue destination",
                    1260,
                    780,
                    BlendScenes::operators),
            new Scene("blur", "Gaussian blurs, and a convolution that finds edges", 800, 220, SamplingScenes::blur),
            new Scene(
                    "scale",
                    "Fine rings shrunk, and a few pixels enlarged, by each filter",
                    600,
                    440,
                    SamplingScenes::scale),
            new Scene(
                    "trapezoids", "Smooth-edged trapezoids filled with a gradient", 480, 360, ShapeScenes::trapezoids),
            new Scene("triangles", "A spiral of translucent triangles", 480, 480, ShapeScenes::triangles),
            new Scene(
                    "paths",
                    "One star under each winding rule, and a curve under two pens",
                    640,
                    220,
                    OutlineScenes::paths),
            new Scene(
                    "text",
                    "Text through a gradient, and in five scripts at four sizes",
                    520,
                    230,
                    OutlineScenes::text),
            new Scene(
                    "clip",
                    "One gradient, clipped to the union, intersection and differences of two regions",
                    800,
                    220,
                    ShapeScenes::clip),
            new Scene(
                    "srgb",
                    "Red fading into green, blended as stored and in linear light",
                    640,
                    240,
                    BlendScenes::srgb));

    public static Scene named(String name) {
        return Seq.from(ALL)
                .find(scene -> scene.name.equals(name))
                .orElseThrow(() -> new UsageException("unknown scene '" + name + "'; the scenes are "
                        + Seq.from(ALL).map(Scene::name).join(", ")));
    }

    public void save(Path file) {
        try (Image canvas = Image.create(PixelFormat.A8R8G8B8, width, height)) {
            painter.accept(canvas);
            canvas.save(file);
        }
    }
}
