package dev.spelunk.libc.internal.proc;

import dev.spelunk.libc.system.User;
import dev.spelunk.libc.system.UserGroup;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The names of users and groups, each looked up once for one listing. */
public final class Accounts {
    private final Map<Long, Optional<String>> users = new ConcurrentHashMap<>();
    private final Map<Long, Optional<String>> groups = new ConcurrentHashMap<>();

    public Optional<String> user(long uid) {
        return users.computeIfAbsent(uid, _ -> User.byId(uid).map(User::name));
    }

    public Optional<String> group(long gid) {
        return groups.computeIfAbsent(gid, _ -> UserGroup.byId(gid).map(UserGroup::name));
    }
}
