package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Journals for tests: files made by systemd-journal-remote, the public ones, and a journald of their own. */
public final class Journals {
    /** The wall-clock time, in microseconds, that made-up journals start at. */
    public static final long EPOCH = 1_700_000_000_000_000L;

    public static final String REMOTE = "/lib/systemd/systemd-journal-remote";

    /**
     * A set-up script for {@link Command#isolated}: a journald that sees none of the host's logs or devices. Its process
     * id is in {@code $JOURNALD}.
     */
    public static final String PRIVATE_JOURNALD = """
            mount -t tmpfs none /run
            mount -t tmpfs none /var/log
            mkdir -p /run/dev /run/systemd/journald.conf.d /run/systemd/journal
            for node in null urandom; do touch /run/dev/$node; mount --bind /dev/$node /run/dev/$node; done
            mount --rbind /run/dev /dev
            echo 7d2a4c1e9b3f4a6d8c5e0f1a2b3c4d5e >/run/machine-id
            mount --bind /run/machine-id /etc/machine-id
            printf '%s\\n' '[Journal]' Storage=volatile ReadKMsg=no Audit= RateLimitBurst=0 ForwardToWall=no \\
                RuntimeMaxUse=256M >/run/systemd/journald.conf.d/rig.conf
            /lib/systemd/systemd-journald &
            export JOURNALD=$!
            trap 'kill $JOURNALD' EXIT
            timeout 60 bash -c 'until compgen -G "/run/log/journal/*/system.journal" >/dev/null; do sleep 0.02; done'
            """;

    private Journals() {}

    /**
     * One entry in the export format.
     *
     * @param micros its time after {@link #EPOCH}
     * @param tick its monotonic time, less one
     * @param boot a digit that its boot id repeats
     * @param pairs each {@code NAME=value}, as a {@code String} or a {@code byte[]}
     */
    public static byte[] entry(long micros, long tick, int boot, Object... pairs) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(("__REALTIME_TIMESTAMP=" + (EPOCH + micros) + "\n__MONOTONIC_TIMESTAMP=" + (tick + 1)
                        + "\n_BOOT_ID=" + Integer.toString(boot).repeat(32) + "\n")
                .getBytes(UTF_8));
        for (Object pair : pairs) {
            byte[] bytes =
                    pair instanceof byte[] exact ? exact : pair.toString().getBytes(UTF_8);
            int name = new String(bytes, ISO_8859_1).indexOf('=');
            if (name == bytes.length - 1) {
                // The importer drops an empty value that comes in the binary form.
                out.writeBytes(bytes);
                out.write('\n');
                continue;
            }
            ByteBuffer field = ByteBuffer.allocate(bytes.length + 9).order(ByteOrder.LITTLE_ENDIAN);
            field.put(bytes, 0, name).put((byte) '\n').putLong(bytes.length - name - 1L);
            out.writeBytes(field.put(bytes, name + 1, bytes.length - name - 1)
                    .put((byte) '\n')
                    .array());
        }
        out.write('\n');
        return out.toByteArray();
    }

    /** Adds entries to a journal file, whose name ends in {@code .journal}, and returns it. */
    public static Path write(Path file, Iterable<byte[]> entries) {
        return write(file, entries, writer -> writer);
    }

    /** As {@link #write(Path, Iterable)}, with the writer's command changed: for another format, or another root. */
    public static Path write(Path file, Iterable<byte[]> entries, UnaryOperator<Command> how) {
        Rig.requireTools(REMOTE, "journalctl");
        try (Scratch scratch = new Scratch()) {
            Path export = scratch.path().resolve("export");
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(export))) {
                for (byte[] entry : entries) {
                    out.write(entry);
                }
            }
            how.apply(Command.of(REMOTE, "-o", file, export)).succeed();
            return file;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Unpacks the public journals below {@code folder}, and returns the folders to read; none if they are absent. */
    public static List<Path> unpackPublic(Path folder) {
        Set<Path> folders = new LinkedHashSet<>();
        for (Path file : Rig.publicData("journal")) {
            String name = String.valueOf(file.getFileName());
            Path target = folder.resolve(name.endsWith(".zst") ? "machine" : name);
            Command.of("mkdir", "-p", target).succeed();
            if (name.endsWith(".zst")) {
                Rig.requireTools("zstd");
                Command.of("zstd", "-qdf", file, "-o", target.resolve(name.replace(".zst", "")))
                        .succeed();
            } else {
                Rig.requireTools(REMOTE);
                Command.of(REMOTE, "-o", target.resolve("imported.journal"), file)
                        .succeed();
            }
            folders.add(target);
        }
        for (Path file : Rig.publicData("distros")) {
            Path target = folder.resolve(String.valueOf(file.getFileName()));
            Rig.requireTools("zstd");
            Command.shell("mkdir -p \"$2\"; zstd -qdf \"$1\" -o \"$2/system.journal\"", file, target)
                    .succeed();
            folders.add(target);
        }
        return List.copyOf(folders);
    }

    /** Fails unless two outputs, of an object to a line, parse to the same objects. */
    public static void assertSameJson(byte[] actual, byte[] expected) {
        Rig.requireTools("/usr/bin/python3");
        String compare = """
                import itertools, json, sys
                for ours, theirs in itertools.zip_longest(*(open(name, 'rb') for name in sys.argv[1:]), fillvalue='0'):
                    assert json.loads(ours) == json.loads(theirs), (ours[:2000], theirs[:2000])
                """;
        try (Scratch scratch = new Scratch()) {
            Path ours = Files.write(scratch.path().resolve("ours"), actual);
            Path theirs = Files.write(scratch.path().resolve("theirs"), expected);
            Command.of("/usr/bin/python3", "-c", compare, ours, theirs).succeed();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
