package dev.spelunk.libc.process;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.internal.query.Scalar;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.internal.proc.PidIndex;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.internal.proc.UnitPaths;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One process, as it was when it was listed. It is immutable and holds nothing open.
 *
 * <p>Its fields as a row are {@code pid}, {@code ppid}, {@code name}, {@code cmdline} (the arguments, with spaces between
 * them), {@code exe}, {@code uid}, {@code user}, {@code state}, {@code threads}, {@code rss} (bytes), {@code cpu} (seconds),
 * {@code started}, {@code cgroup}, {@code unit} and {@code swap}. What this user may not read is null.
 *
 * <p>These are {@link RowField#costly() costly}, and are read on first use: {@code pss}, {@code read_bytes},
 * {@code write_bytes}, {@code descriptors}, {@code descriptor_limit} and {@code net_namespace}. They are null if the process
 * has ended by then.
 */
public final class ProcessInfo implements Row {
    /** What its first thread is doing. */
    public enum State {
        /** It runs, or could. */
        RUNNING,
        /** It waits, and a signal would wake it. */
        SLEEPING,
        /** It waits, usually for a disk, and no signal wakes it. */
        BLOCKED,
        /** A signal has stopped it. */
        STOPPED,
        /** A debugger has stopped it. */
        TRACED,
        /** It has ended, and its parent has not yet asked how. */
        ZOMBIE,
        /** A thread of the kernel with nothing to do. */
        IDLE,
        /** Anything else. */
        OTHER
    }

    private static final RowFields<ProcessInfo> FIELDS = new RowFields<ProcessInfo>()
            .with(RowField.number("pid"), process -> (long) process.pid())
            .with(RowField.number("ppid"), process -> (long) process.parentPid())
            .with(RowField.text("name"), process -> ProcFiles.field(process.facts.name()))
            .with(
                    RowField.text("cmdline"),
                    process -> process.words().map(all -> ProcFiles.field(all.replace('\0', ' '))))
            .with(RowField.text("exe"), process -> process.exe().map(ProcFiles::field))
            .with(RowField.number("uid"), ProcessInfo::uid)
            .with(RowField.text("user"), ProcessInfo::user)
            .with(RowField.oneOf("state", State.class), ProcessInfo::state)
            .with(RowField.number("threads"), process -> (long) process.threads())
            .with(RowField.number("rss"), ProcessInfo::residentBytes)
            .with(RowField.number("cpu"), process -> seconds(process.cpuTime()))
            .with(RowField.time("started"), ProcessInfo::started)
            .with(
                    RowField.text("cgroup"),
                    process -> Optional.ofNullable(process.facts.cgroup()).map(ProcFiles::field))
            .with(RowField.text("unit"), ProcessInfo::unit)
            .with(RowField.number("swap"), process -> process.facts.swapped())
            .with(
                    RowField.number("pss").costly(),
                    process -> process.facts.details().proportionalBytes())
            .with(
                    RowField.number("read_bytes").costly(),
                    process -> process.facts.details().inputOutput("read_bytes"))
            .with(
                    RowField.number("write_bytes").costly(),
                    process -> process.facts.details().inputOutput("write_bytes"))
            .with(
                    RowField.number("descriptors").costly(),
                    process -> process.facts.details().descriptors())
            .with(
                    RowField.number("descriptor_limit").costly(),
                    process -> process.facts.details().descriptorLimit())
            .with(
                    RowField.number("net_namespace").costly(),
                    process -> process.facts.details().networkNamespace());
    private static final Schema SCHEMA = Schema.fixed(FIELDS.list())
            .with(
                    (value, ordering) ->
                            Scalar.NUMBER.read(value instanceof Duration time ? seconds(time) : value, ordering),
                    "cpu");

    private final ProcessTable.Facts facts;

    ProcessInfo(ProcessTable.Facts facts) {
        this.facts = facts;
    }

    /**
     * The processes that this one can see, by rising id. One that ends meanwhile is left out. With a condition such as
     * {@code pid == 7} or {@code pid in (7, 8)}, only those are read.
     */
    public static Query<ProcessInfo> all() {
        return all(_ -> {});
    }

    /** The same, and tells {@code onDenied} when permissions hide processes, or a field that is read. */
    public static Query<ProcessInfo> all(Consumer<? super ErrnoException> onDenied) {
        requireNonNull(onDenied);
        return SCHEMA.planned(
                Planner.indexed(PidIndex::answers, conditions -> ProcessTable.plan(conditions, onDenied)));
    }

    private static double seconds(Duration time) {
        return time.toMillis() / 1000.0;
    }

    /** Its id. */
    public int pid() {
        return facts.pid();
    }

    /** Its parent's id; 0 if that is not in this namespace. */
    public int parentPid() {
        return facts.parent();
    }

    /** The kernel's name for it: the first 15 bytes of its program's, unless it has chosen another. */
    public String name() {
        return ProcFiles.bytes(facts.name()).toString();
    }

    /**
     * The program's name and its arguments; none for a thread of the kernel or a zombie. As in ps, empty ones at the end are
     * left out, since they look like the padding of a process that has set its title.
     */
    public List<Bytes> arguments() {
        return words().stream()
                .flatMap(all -> Stream.of(all.split("\0", -1)))
                .map(ProcFiles::bytes)
                .toList();
    }

    private Optional<String> words() {
        String all = facts.cmdline() == null ? "" : facts.cmdline();
        int end = all.length();
        while (end > 0 && all.charAt(end - 1) == '\0') {
            end--;
        }
        return end == 0 ? Optional.empty() : Optional.of(all.substring(0, end));
    }

    /** Its program, with " (deleted)" after the name of one that is gone. */
    public Optional<Path> executable() {
        return exe().map(exe -> Fs.path(ProcFiles.bytes(exe)));
    }

    private Optional<String> exe() {
        facts.exeDenied().forEach(facts.details()::report);
        return Optional.ofNullable(facts.exe());
    }

    /** Its effective user id. */
    public long uid() {
        return facts.uid();
    }

    /** The name of that user, which is looked up on first use. */
    public Optional<String> user() {
        return facts.accounts().user(uid());
    }

    /** What it is doing. */
    public State state() {
        return facts.state();
    }

    /** How many threads it has. */
    public int threads() {
        return facts.threads();
    }

    /** How much of its memory is in RAM. */
    public long residentBytes() {
        return facts.resident();
    }

    /** The time that it has run, in user and kernel mode, without its children's. */
    public Duration cpuTime() {
        return facts.cpu();
    }

    /** When it started, to within a second. */
    public Instant started() {
        return facts.started();
    }

    /** Its control group in systemd's hierarchy, or else the unified one. */
    public Optional<String> cgroup() {
        return Optional.ofNullable(facts.cgroup())
                .map(path -> ProcFiles.bytes(path).toString());
    }

    /** The system unit that this control group belongs to, such as {@code ssh.service}. */
    public Optional<String> unit() {
        return cgroup().flatMap(UnitPaths::unit);
    }

    @Override
    public @Nullable Object field(String name) {
        return FIELDS.get(this, name);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }

    /** Two are equal when they are the same process: by id and start time. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ProcessInfo process
                && pid() == process.pid()
                && started().equals(process.started());
    }

    @Override
    public int hashCode() {
        return pid();
    }

    @Override
    public String toString() {
        return pid() + " " + name();
    }
}
