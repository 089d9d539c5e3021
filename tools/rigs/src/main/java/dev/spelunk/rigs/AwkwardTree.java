package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.file.Path;
import java.util.List;

/** A directory tree with every name and kind of file that trips a walker up. It is deleted on close. */
public final class AwkwardTree implements AutoCloseable {
    private final Scratch scratch = new Scratch();

    public AwkwardTree() {
        Command.shell("""
                cd "$1"
                mkdir -p plain/inner empty $'bad\\xff\\xfedir' $'caf\\xc3\\xa9' many
                printf 12345 > plain/five.log
                printf 1 > plain/inner/one.txt
                touch .hidden ... ..a $'new\\nline' $'bad\\xff\\xfedir/\\x80' $'caf\\xc3\\xa9/\\xe6\\x97\\xa5' 'a b' -- -dash
                touch '=1+1' '<img src=x onerror="document.title=1">' $'esc\\e[31m' $'bell\\a,"q"' "$(printf 'n%.0s' {1..255})"
                (cd many && touch {1..2000}-with-a-name-long-enough-to-need-several-reads)
                ln -s plain link-to-dir
                ln -s nowhere dangling
                ln plain/five.log hard-link
                mkfifo fifo
                """, scratch.path()).succeed();
    }

    /** Adds a chain of directories whose path is far past PATH_MAX, with a file and a directory beside each link. */
    public AwkwardTree deep(int levels) {
        Command.of("perl", "-e", """
                chdir $ARGV[0] or die;
                for (1 .. $ARGV[1]) {
                    my $next = "level-$_-" . "x" x 40;
                    mkdir $_ or die for "a$_", $next, "z$_";
                    open my $file, ">", "z$_/file" or die;
                    print $file "x" x $_;
                    close $file;
                    chdir $next or die;
                }""", scratch.path(), levels).succeed();
        return this;
    }

    public Path root() {
        return scratch.path();
    }

    /** The NUL-ended records of a program's output, one character for each byte. */
    public static List<String> records(Command command) {
        return List.of(new String(command.succeed().bytes(), ISO_8859_1).split("\0", 0));
    }

    @Override
    public void close() {
        scratch.close();
    }
}
