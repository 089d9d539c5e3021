package dev.spelunk.libc.event;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.Dir;
import dev.spelunk.libc.event.FileChange.Kind;
import dev.spelunk.libc.fs.Fs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Seeded runs of watches, unwatches, moves and creations, read promptly or late. The model is only the watched paths:
 * after each burst a file is made in every directory, and exactly those that the paths cover have to be reported.
 */
class InotifyModelTest {
    private static final int SEEDS = Integer.getInteger("seeds", 150);

    @TempDir
    Path folder;

    @Test
    void reportsExactlyWhatTheWatchedPathsCover() throws IOException {
        for (int seed = 0; seed < SEEDS; seed++) {
            try (Inotify inotify = Inotify.open()) {
                new Run(inotify, Files.createDirectory(folder.resolve("seed" + seed)), new Random(seed)).play();
            }
        }
    }

    private static final class Run {
        private final Inotify inotify;
        private final Path top;
        private final Random random;
        private final Set<Path> trees = new HashSet<>();
        private final Set<Path> singles = new HashSet<>();
        private final List<String> story = new ArrayList<>();

        Run(Inotify inotify, Path top, Random random) {
            this.inotify = inotify;
            this.top = top;
            this.random = random;
        }

        void play() throws IOException {
            int longestBurst = 1 + random.nextInt(12);
            for (int burst = 0; burst < 12; burst++) {
                for (int steps = 1 + random.nextInt(longestBurst); steps > 0; steps--) {
                    step();
                }
                var _ = created();
                story.add("read");
                probe();
            }
            Stream.concat(trees.stream(), singles.stream()).forEach(inotify::unwatch);
            assertThat(InotifyTest.kernelWatches(inotify))
                    .as("%s %s", top, story)
                    .isZero();
        }

        private void step() throws IOException {
            List<Path> all = directories();
            Path one = all.get(random.nextInt(all.size()));
            Path other = all.get(random.nextInt(all.size()));
            Path fresh = other.resolve("abc".substring(random.nextInt(3)).substring(0, 1));
            int choice = random.nextInt(12);
            if (choice < 4 && !Files.exists(fresh)) {
                tell("mkdir", Files.createDirectory(fresh));
            } else if (choice == 4 || (choice == 5 && one.equals(top))) {
                tell("watchTree", one);
                inotify.watchTree(one, Kind.CREATED);
                trees.add(one);
            } else if (choice == 5) {
                tell("watch", one);
                inotify.watch(one, Kind.CREATED);
                singles.add(one);
            } else if (choice == 6) {
                tell("unwatch", one);
                inotify.unwatch(one);
                trees.remove(one);
                singles.remove(one);
            } else if (choice == 7 && !one.startsWith(other) && !other.startsWith(one)) {
                tell("exchange", one, other);
                Fs.exchange(one, other);
                leave(one);
                leave(other);
            } else if (choice == 8 && !one.equals(top) && Dir.walk(one).first().isEmpty()) {
                tell("rmdir", one);
                Files.delete(one);
                leave(one);
            } else if (choice > 8 && !fresh.startsWith(one) && !Files.exists(fresh)) {
                tell("mv", one, Files.move(one, fresh));
                leave(one);
            }
        }

        private void probe() throws IOException {
            List<Path> expected = new ArrayList<>();
            for (Path directory : directories()) {
                Path file = Files.createFile(directory.resolve("probe"));
                Files.delete(file);
                if (singles.contains(directory) || trees.stream().anyMatch(directory::startsWith)) {
                    expected.add(file);
                }
            }
            assertThat(created()).as("%s", story).isEqualTo(expected);
        }

        private void leave(Path gone) {
            trees.removeIf(root -> root.startsWith(gone));
            singles.removeIf(root -> root.startsWith(gone));
        }

        private List<Path> created() {
            return inotify.changes().seq(Duration.ZERO).map(FileChange::path).toList();
        }

        private List<Path> directories() throws IOException {
            try (Stream<Path> all = Files.walk(top)) {
                return all.sorted().toList();
            }
        }

        private void tell(String what, Path... paths) {
            story.add(what + Stream.of(paths).map(top::relativize).toList());
        }
    }
}
