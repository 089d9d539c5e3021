// Needs: a directory, and a file of settings
import dev.spelunk.libc.event.FileChange.Kind;
import dev.spelunk.libc.event.Inotify;
import dev.spelunk.libc.event.WatchOptions;

/** Tells which files of a project are saved, and when its settings are, by whatever editor. */
void main(String[] args) {
    Path settings = Path.of(args[1]);
    WatchOptions options =
            WatchOptions.defaults()
                    .prune(folder -> folder.endsWith(".git"))
                    .onError(failure -> System.err.println(failure.getMessage()));
    try (Inotify inotify = Inotify.open()) {
        inotify.watchTree(Path.of(args[0]), options, Kind.WRITTEN, Kind.MOVED_TO);
        inotify.watchName(settings, Kind.WRITTEN);
        IO.println("watching");
        inotify.changes()
                .seq()
                .map(change -> change.path().equals(settings) ? "reload" : "saved " + change.path())
                .forEach(IO::println);
    }
}
