package dev.spelunk.libc.system;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Ids;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.passwd;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An account, from wherever the system keeps them. Any thread may look one up, which blocks for as long as it takes,
 * perhaps a network's time. As a row it has its components as fields.
 *
 * @param name the login name
 * @param uid the id
 * @param gid the primary group
 * @param comment usually the full name
 * @param home the home directory
 * @param shell the login shell
 */
public record User(String name, long uid, long gid, String comment, Path home, Path shell) implements Row {
    private static final RowFields<User> FIELDS = new RowFields<User>()
            .with(RowField.text("name"), User::name)
            .with(RowField.number("uid"), User::uid)
            .with(RowField.number("gid"), User::gid)
            .with(RowField.text("comment"), User::comment)
            .with(RowField.text("home"), user -> PathBytes.field(user.home))
            .with(RowField.text("shell"), user -> PathBytes.field(user.shell));
    private static final NameService<User> USERS = new NameService<>(passwd.layout(), User::copy);
    private static final CFunction BY_NAME = CFunction.libc("getpwnam_r");
    private static final CFunction BY_ID = CFunction.libc("getpwuid_r");
    private static final CFunction NEXT = CFunction.libc("getpwent_r");

    /** Every account that the system will list. */
    public static Query<User> all() {
        return Query.of(USERS.all(LibC::setpwent, NEXT, LibC::endpwent), FIELDS);
    }

    /** The account with this name. */
    public static Optional<User> byName(String name) {
        return USERS.find(BY_NAME, name);
    }

    /** The account with this id. */
    public static Optional<User> byId(long uid) {
        return USERS.find(BY_ID, Ids.narrow(uid));
    }

    private static User copy(MemorySegment entry) {
        return new User(
                NameService.text(passwd.pw_name(entry)),
                Integer.toUnsignedLong(passwd.pw_uid(entry)),
                Integer.toUnsignedLong(passwd.pw_gid(entry)),
                NameService.text(passwd.pw_gecos(entry)),
                path(passwd.pw_dir(entry)),
                path(passwd.pw_shell(entry)));
    }

    private static Path path(MemorySegment string) {
        return string.address() == 0 ? Path.of("") : PathBytes.toPath(CStrings.bytes(string));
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
