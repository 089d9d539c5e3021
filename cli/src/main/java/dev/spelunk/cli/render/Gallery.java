package dev.spelunk.cli.render;

import dev.spelunk.cli.Output;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.text.Template;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Every scene as a PNG, and a page that shows them. */
final class Gallery {
    private static final Template PAGE = Template.parse("""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Spelunk: drawn with pixman</title>
            <style>
              body { margin: 2rem; background: #14161c; color: #e6e8ee; font: 16px/1.4 system-ui, sans-serif }
              main { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr)); gap: 1.5rem }
              figure { margin: 0; padding: 1rem; background: #252935; border-radius: .5rem }
              a { display: flex; height: 16rem; margin-bottom: .75rem; align-items: center; justify-content: center }
              img { max-width: 100%; max-height: 100% }
            </style>
            <h1>Drawn with pixman</h1>
            <p>Draw one yourself with <code>spelunk render SCENE FILE</code>.</p>
            <main>
            <% for name, caption in scenes %><figure>
              <a href="<%- name %>.png"><img src="<%- name %>.png" alt="<%- caption %>"></a>
              <figcaption><b><%- name %></b><br><%- caption %></figcaption>
            </figure>
            <% end %></main>
            </html>
            """);

    private Gallery() {}

    /** Returns the page. */
    static Path write(Path folder, Output out) {
        try {
            Files.createDirectories(folder);
            List<Scene> drawn = new ArrayList<>();
            for (Scene scene : Scene.ALL) {
                try {
                    scene.save(folder.resolve(scene.name() + ".png"));
                    drawn.add(scene);
                } catch (UnsupportedOperationException noFonts) {
                    out.warn("left out the scene " + scene.name() + ": " + noFonts.getMessage());
                }
            }
            return Files.writeString(
                    folder.resolve("index.html"),
                    PAGE.render(Map.of("scenes", Seq.from(drawn).toMap(Scene::name, Scene::caption))));
        } catch (FileAlreadyExistsException e) {
            throw new IllegalArgumentException(e.getFile() + ": Not a directory", e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
