package dev.spelunk.libc;

import dev.spelunk.libc.process.SpawnInGuest;
import dev.spelunk.libc.serial.UartInGuest;
import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.Slow;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

@Slow
class GuestTest {
    @TestFactory
    List<DynamicTest> aUartAndRoot() {
        return Guest.PLAIN.run(UartInGuest.class, ServersInGuest.class, SpawnInGuest.class);
    }
}
