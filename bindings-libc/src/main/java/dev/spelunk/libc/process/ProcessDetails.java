package dev.spelunk.libc.process;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.proc.ProcFiles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The costly facts of a process. Each file is read on first use, and is missing if the process has ended by then. */
final class ProcessDetails {
    private final int pid;
    private final String startTicks;
    private final Consumer<? super ErrnoException> onDenied;
    private @Nullable Map<String, Optional<String>> read;

    ProcessDetails(int pid, String startTicks, Consumer<? super ErrnoException> onDenied) {
        this.pid = pid;
        this.startTicks = startTicks;
        this.onDenied = onDenied;
    }

    void report(ErrnoException denial) {
        onDenied.accept(denial);
    }

    Optional<Long> proportionalBytes() {
        return file("smaps_rollup")
                .flatMap(text -> ProcFiles.number(text, "Pss:"))
                .map(kib -> kib * 1024);
    }

    Optional<Long> inputOutput(String counter) {
        return file("io").flatMap(text -> ProcFiles.number(text, counter + ":"));
    }

    Optional<Long> descriptorLimit() {
        return file("limits").flatMap(text -> ProcFiles.number(text, "Max open files"));
    }

    Optional<Long> networkNamespace() {
        return once("ns/net", () -> ProcFiles.link("/proc/" + pid + "/ns/net", onDenied))
                .flatMap(ProcFiles::inodeOf);
    }

    Optional<Long> descriptors() {
        return once("fd", this::countDescriptors).map(Long::valueOf);
    }

    private @Nullable String countDescriptors() {
        List<ErrnoException> denials = new ArrayList<>();
        int count = ProcFiles.descriptors(pid, denials::add).size();
        denials.forEach(onDenied);
        return denials.isEmpty() ? Integer.toString(count) : null;
    }

    private Optional<String> file(String name) {
        return once(name, () -> ProcFiles.read("/proc/" + pid + "/" + name, onDenied));
    }

    /** The start time tells whether the id has gone to another process. */
    private synchronized Optional<String> once(String name, Supplier<@Nullable String> reading) {
        read = read == null ? new HashMap<>() : read;
        return read.computeIfAbsent(
                name, _ -> Optional.ofNullable(reading.get()).filter(_ -> ProcessTable.hasStartedAt(pid, startTicks)));
    }
}
