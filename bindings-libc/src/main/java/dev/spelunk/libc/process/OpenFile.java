package dev.spelunk.libc.process;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.function.Functions;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.internal.proc.PidIndex;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.raw.LibC;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A file that a process holds, as lsof lists them. It holds nothing open itself.
 *
 * <p>Its fields as a row are {@code pid}, {@code kind} ({@code descriptor}, {@code cwd}, {@code root}, {@code exe} or
 * {@code mapping}), {@code fd}, {@code path}, {@code deleted}, {@code type}, {@code access}, {@code position}, {@code size},
 * {@code device}, {@code inode} and {@code mount_id}. Those from {@code type} on are read on first use, and are null if the
 * file has been closed by then. They come from the kernel's caches, so a network mount that hangs does not delay them.
 */
public final class OpenFile implements Row {
    private static final String DELETED = " (deleted)";

    enum Kind {
        DESCRIPTOR,
        CWD,
        ROOT,
        EXE,
        MAPPING
    }

    private enum Access {
        READ,
        WRITE,
        READ_WRITE
    }

    private static final RowFields<OpenFile> FIELDS = new RowFields<OpenFile>()
            .with(RowField.number("pid"), file -> (long) file.pid)
            .with(RowField.oneOf("kind", Kind.class), file -> file.kind)
            .with(RowField.number("fd"), file -> file.kind == Kind.DESCRIPTOR ? (Long) (long) file.fd : null)
            .with(RowField.text("path"), file -> ProcFiles.field(file.name()))
            .with(RowField.bool("deleted"), OpenFile::isDeleted)
            .with(
                    RowField.oneOf("type", FileType.class),
                    file -> file.inode.get().map(Inode::type))
            .with(RowField.oneOf("access", Access.class), OpenFile::access)
            .with(RowField.number("position"), file -> file.info.get().flatMap(info -> ProcFiles.number(info, "pos:")))
            .with(RowField.number("size"), file -> file.inode.get().map(Inode::size))
            .with(
                    RowField.text("device"),
                    file -> file.inode.get().map(known -> known.device().toString()))
            .with(RowField.number("inode"), file -> file.inode.get().map(Inode::number))
            .with(RowField.number("mount_id"), OpenFile::mountId);

    private final int pid;
    private final Kind kind;
    private final int fd;
    private final String target;
    private final Supplier<Optional<Inode>> inode;
    private final Supplier<Optional<String>> info;
    private final Supplier<Boolean> deleted;

    /** {@code target} is what the link in {@code /proc} says, with a character for each byte. */
    OpenFile(int pid, Kind kind, int fd, String target, Supplier<Optional<Inode>> inode) {
        this.pid = pid;
        this.kind = kind;
        this.fd = fd;
        this.target = target;
        this.inode = Functions.once(inode);
        this.deleted = target.endsWith(DELETED) ? Functions.once(() -> !isReallyNamedSo()) : () -> false;
        this.info = kind != Kind.DESCRIPTOR
                ? Optional::empty
                : Functions.once(() -> Optional.ofNullable(ProcFiles.read("/proc/" + pid + "/fdinfo/" + fd)));
    }

    /**
     * The files of the processes that this user may look into, by rising process id. With a condition such as
     * {@code pid == 7}, only that process is read, and with {@code kind == 'descriptor'} or one on {@code fd}, only descriptors.
     */
    public static Query<OpenFile> all() {
        return all(_ -> {});
    }

    /** The same, and tells {@code onDenied} of what permissions hide. */
    public static Query<OpenFile> all(Consumer<? super ErrnoException> onDenied) {
        requireNonNull(onDenied);
        Planner<OpenFile> planner = conditions -> PidIndex.plan(
                conditions, onDenied, pids -> pids.flatMap(new OpenFileTable(conditions, onDenied)::read));
        return Query.planned(Planner.indexed(PidIndex::answers, planner), FIELDS);
    }

    /** The process that holds it. */
    public int pid() {
        return pid;
    }

    /** The number of its descriptor; empty for a working or root directory, a program and a mapping. */
    public OptionalInt descriptor() {
        return kind == Kind.DESCRIPTOR ? OptionalInt.of(fd) : OptionalInt.empty();
    }

    /** Its path as the process sees it, or a name such as {@code socket:[1234]}. That of a deleted file is its last one. */
    public Bytes path() {
        return ProcFiles.bytes(name());
    }

    /** Whether that path has been removed. */
    public boolean isDeleted() {
        return deleted.get();
    }

    boolean isProgram() {
        return kind == Kind.EXE;
    }

    String target() {
        return target;
    }

    private String name() {
        return isDeleted() ? target.substring(0, target.length() - DELETED.length()) : target;
    }

    /** The kernel marks a deleted file with words that a name can have too. */
    private boolean isReallyNamedSo() {
        return inode.get()
                .filter(held -> held.links() > 0)
                .flatMap(held -> Inode.named(pid, target).filter(named -> named.number() == held.number()))
                .isPresent();
    }

    private Optional<Access> access() {
        int mode = kind == Kind.DESCRIPTOR
                ? Inode.ofDescriptor(pid, fd).map(Inode::mode).orElse(0)
                : 0;
        boolean reads = (mode & LibC.S_IRUSR()) != 0;
        if ((mode & LibC.S_IWUSR()) != 0) {
            return Optional.of(reads ? Access.READ_WRITE : Access.WRITE);
        }
        return reads ? Optional.of(Access.READ) : Optional.empty();
    }

    private Optional<Long> mountId() {
        return inode.get().map(Inode::mount).or(() -> info.get().flatMap(text -> ProcFiles.number(text, "mnt_id:")));
    }

    @Override
    public @Nullable Object field(String name) {
        return FIELDS.get(this, name);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }

    @Override
    public String toString() {
        return pid + " " + field(kind == Kind.DESCRIPTOR ? "fd" : "kind") + " " + ProcFiles.bytes(target);
    }
}
