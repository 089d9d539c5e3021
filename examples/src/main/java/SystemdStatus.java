// Prints: login sessions
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.login.LoginSession;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.systemd.login.RegisteredMachine;
import dev.spelunk.systemd.unit.Unit;
import dev.spelunk.systemd.unit.Units;

/// Shows who is logged in, and which units have failed.
void main() {
    IO.println("boot " + Id128.boot().toUuid());
    IO.println("login sessions: " + Logins.sessions().map(LoginSession::name).toList());
    IO.println("machines: " + Logins.machines().map(RegisteredMachine::name).toList());
    try (Units units = Units.system()) {
        IO.println(
                "failed units: "
                        + units.list().where("active == 'failed'").map(Unit::name).toList());
    } catch (ErrnoException unreachable) {
        IO.println("no units: " + unreachable.getMessage());
    }
}
