package dev.spelunk.libc.system;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Ids;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.group;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A group of users. A look-up blocks as that of a {@link User} does. As a row it has its components as fields.
 *
 * @param name the name
 * @param gid the id
 * @param members the names of those who belong to it besides those whose primary group it is
 */
public record UserGroup(String name, long gid, List<String> members) implements Row {
    private static final RowFields<UserGroup> FIELDS = new RowFields<UserGroup>()
            .with(RowField.text("name"), UserGroup::name)
            .with(RowField.number("gid"), UserGroup::gid)
            .with(RowField.text("members").repeated(), UserGroup::members);
    private static final NameService<UserGroup> GROUPS = new NameService<>(group.layout(), UserGroup::copy);
    private static final CFunction BY_NAME = CFunction.libc("getgrnam_r");
    private static final CFunction BY_ID = CFunction.libc("getgrgid_r");
    private static final CFunction NEXT = CFunction.libc("getgrent_r");

    /** Copies the members. */
    public UserGroup {
        members = List.copyOf(members);
    }

    /** Every group that the system will list. */
    public static Query<UserGroup> all() {
        return Query.of(GROUPS.all(LibC::setgrent, NEXT, LibC::endgrent), FIELDS);
    }

    /** The group with this name. */
    public static Optional<UserGroup> byName(String name) {
        return GROUPS.find(BY_NAME, name);
    }

    /** The group with this id. */
    public static Optional<UserGroup> byId(long gid) {
        return GROUPS.find(BY_ID, Ids.narrow(gid));
    }

    private static UserGroup copy(MemorySegment entry) {
        return new UserGroup(
                NameService.text(group.gr_name(entry)),
                Integer.toUnsignedLong(group.gr_gid(entry)),
                CStrings.texts(group.gr_mem(entry)));
    }

    @Override
    public @Nullable Object field(String field) {
        return FIELDS.get(this, field);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }
}
