// Prints: /usr/bin/
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;

/** The five largest programs. */
void main() {
    Dir.walk(Path.of("/usr/bin"))
            .where("type == 'file'")
            .top(5, Comparator.comparingLong(DirEntry::size))
            .forEach(file -> IO.println(file.size() + " " + file));
}
