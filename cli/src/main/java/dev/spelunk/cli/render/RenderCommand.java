package dev.spelunk.cli.render;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "render",
        description = "Draw a demo scene with pixman, as PNG, JPEG or PPM by the file's extension, or on a display.",
        footer = {
            "  spelunk render --list",
            "  spelunk render conical conical.png",
            "  spelunk render all gallery      # every scene, and gallery/index.html",
            "  spelunk render conical --screen --rotate 90 --for 10s"
        })
public final class RenderCommand extends Subcommand {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "SCENE",
            completionCandidates = Names.class,
            description = "A scene's name, or 'all'.")
    @Nullable
    String name;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "FILE",
            description = "The file to write; for 'all', a directory.")
    @Nullable
    Path target;

    @Option(names = "--list", description = "List the scenes.")
    boolean list;

    @Mixin
    Showing showing = new Showing();

    @Override
    protected void run(Output out) {
        if (showing.isWanted()) {
            if (list || name == null || name.equals("all") || target != null) {
                throw new UsageException("--screen takes one scene, and no file");
            }
            showing.show(Scene.named(name), out);
        } else if (list && name == null) {
            Scene.ALL.forEach(scene -> out.println("%-13s %s".formatted(scene.name(), scene.caption())));
        } else if (list || name == null || target == null) {
            throw new UsageException("give a scene and a file or --screen, 'all' and a directory, or --list");
        } else if (name.equals("all")) {
            out.println(Gallery.write(target, out).toString());
        } else {
            Scene scene = Scene.named(name);
            if (!target.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.(png|ppm|jpe?g)")) {
                throw new UsageException(target + ": the name must end in .png, .jpg or .ppm");
            }
            scene.save(target);
        }
    }

    static final class Names implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Stream.concat(Scene.ALL.stream().map(Scene::name), Stream.of("all"))
                    .iterator();
        }
    }
}
