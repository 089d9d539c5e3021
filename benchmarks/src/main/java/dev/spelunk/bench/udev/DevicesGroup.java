package dev.spelunk.bench.udev;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.udev.Device;
import dev.spelunk.udev.Udev;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Reads every device of this machine with its properties. The checksum adds up the lengths of all that was read. */
@State(Scope.Thread)
public class DevicesGroup implements Group {
    private final Udev udev = Udev.open();

    @Override
    public void run(Session session, Report report) {
        String job = "enumerate devices";
        Measurement ours = session.jmh("Udev.devices", DevicesGroup.class, "enumerate");
        report.within(job, ours, session.peer("C on libudev", session.c("devices", "-ludev")), 1.15, 1);
        report.faster(job, ours, session.peer("pyudev", session.python("devices")), 1, Report.NONE);
        report.faster(
                "devices of one subsystem",
                session.jmh("where", DevicesGroup.class, "pushedDown"),
                session.jmh("the same, filtered", DevicesGroup.class, "filtered"),
                3,
                Report.NONE);
    }

    @Benchmark
    public long enumerate() {
        return udev.devices().reduce(0L, (sum, device) -> sum + checksum(device));
    }

    @Benchmark
    public long pushedDown() {
        return udev.devices().where("subsystem == 'block'").count();
    }

    @Benchmark
    public long filtered() {
        return udev.devices()
                .filter(device -> device.subsystem().equals("block"))
                .count();
    }

    private static long checksum(Device device) {
        long sum = (long) device.syspath().length() + device.driver().orElse("").length();
        for (Map.Entry<String, String> property : device.properties().entrySet()) {
            sum += property.getKey().length() + property.getValue().getBytes(UTF_8).length;
        }
        return sum;
    }
}
