package dev.spelunk.systemd.internal.journal.open;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.source.Counts;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Pass;
import dev.spelunk.systemd.internal.journal.text.TextSource;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A journal that has texts. Alone and forwards, they are parsed as they come. For anything else they are read from their
 * copy, which is merged with the journal files as one more file. So those keep their indexes, and can be followed.
 */
final class WithTexts implements EntrySource {
    private final TextSource texts;
    private final TextCopy copy;
    private final boolean alone;
    private final Function<Path, EntrySource> openFilesWith;
    private final Consumer<ErrnoException> warn;
    private volatile @Nullable EntrySource files;

    /** {@code openFilesWith} opens the journal files, if there are any, together with the copy at a path. */
    WithTexts(
            TextSource texts,
            TextCopy copy,
            boolean alone,
            Function<Path, EntrySource> openFilesWith,
            Consumer<ErrnoException> warn) {
        this.texts = texts;
        this.copy = copy;
        this.alone = alone;
        this.openFilesWith = openFilesWith;
        this.warn = warn;
    }

    private boolean canParse() {
        return alone && files == null && !(copy.isOfStream() && copy.exists());
    }

    private EntrySource files() {
        EntrySource opened = files != null ? files : openFilesWith.apply(copy.update(texts));
        files = opened;
        return opened;
    }

    @Override
    public Pass pass(Plan plan) {
        return canParse() && !plan.backwards() ? texts.pass(plan) : endingAsTheTextsDo(files().pass(plan));
    }

    @Override
    public Pass follow(Plan plan, Epoll notices) {
        if (alone) {
            return pass(plan);
        }
        Pass pass = files().follow(plan, notices);
        Optional.ofNullable(copy.flaw()).ifPresent(warn);
        return pass;
    }

    @Override
    public Pass count(Plan plan, Counts counts) {
        return alone ? pass(plan) : endingAsTheTextsDo(files().count(plan, counts));
    }

    private Pass endingAsTheTextsDo(Pass pass) {
        return new Pass() {
            @Override
            public @Nullable RawEntry next() {
                RawEntry entry = pass.next();
                if (entry == null) {
                    requireWhole();
                }
                return entry;
            }

            @Override
            public boolean foundStart() {
                return pass.foundStart();
            }
        };
    }

    /** Throws if a text is cut off or malformed. */
    private void requireWhole() {
        ErrnoException flaw = copy.flaw();
        if (flaw != null) {
            throw flaw;
        }
    }

    private <T> Seq<T> thenRequireWhole(Seq<T> values) {
        Seq<T> end = () -> {
            requireWhole();
            return Seq.<T>of().open();
        };
        return values.concat(end);
    }

    /** Whoever asks for this makes several passes, which a stream allows only through its copy. */
    @Override
    public void refresh() {
        if (!canParse() || copy.isOfStream()) {
            files().refresh();
        }
    }

    @Override
    public Seq<Bytes> values(String field) {
        return canParse() ? texts.values(field) : thenRequireWhole(files().values(field));
    }

    @Override
    public Seq<String> fieldNames() {
        return canParse() ? texts.fieldNames() : thenRequireWhole(files().fieldNames());
    }

    /** A text that is cut off has the boots of its entries all the same. */
    @Override
    public List<Boot> boots() {
        refresh();
        if (!alone) {
            Optional.ofNullable(copy.flaw()).ifPresent(warn);
            return files().boots();
        }
        Map<Id128, Boot> boots = new LinkedHashMap<>();
        Pass pass = pass(Plan.of(false).copying(Set.of()));
        try {
            for (RawEntry entry = pass.next(); entry != null; entry = pass.next()) {
                Instant time = Calls.instant(entry.stamp().realtime());
                // By their last entries, so that the latest boot is the one with which the text ends.
                Boot known = boots.remove(entry.stamp().boot());
                boots.put(
                        entry.stamp().boot(),
                        new Boot(entry.stamp().boot(), known == null ? time : known.first(), time));
            }
        } catch (ErrnoException failure) {
            if (boots.isEmpty() || failure.errno() != LibC.EBADMSG()) {
                throw failure;
            }
            warn.accept(failure);
        }
        return List.copyOf(boots.values());
    }

    @Override
    public List<ErrnoException> refusals() {
        return alone ? List.of() : files().refusals();
    }

    @Override
    public List<String> describe(Plan plan) {
        List<String> lines = new ArrayList<>(texts.describe(plan));
        if (!alone) {
            lines.subList(1, lines.size()).clear();
            lines.addAll(files().describe(plan));
        }
        return lines;
    }

    @Override
    public void close() {
        texts.close();
        EntrySource opened = files;
        if (opened != null) {
            opened.close();
        }
    }
}
