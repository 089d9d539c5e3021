package dev.spelunk.cli.udev;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Query;
import dev.spelunk.udev.Device;
import dev.spelunk.udev.Udev;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "devices",
        description = {
            "List the machine's devices.",
            "Fields: syspath, devpath, sysname, sysnum, subsystem, devtype, devnode, devnum, driver, initialized, tags, links, properties, parent, ancestors;"
                    + " any property, such as ID_BUS; any attribute, such as attr.size."
        },
        footer = {
            "  spelunk devices --tree",
            "  spelunk devices -w \"subsystem == 'net'\" --fields sysname,mac=attr.address",
            "  spelunk devices -w \"devtype == 'usb_device'\" -o json"
        })
public final class DevicesCommand extends Subcommand {
    @Option(names = "--tree", description = "Show each device under its parent.")
    boolean asTree;

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        try (Udev udev = Udev.open()) {
            listing.checkingFields(udev.devices(), () -> namesInUse(udev), () -> print(udev.devices(), out));
        }
    }

    private void print(Query<Device> devices, Output out) {
        if (!asTree || listing.isCounting()) {
            listing.print(
                    devices,
                    Layout.of("Devices", "sysname", "subsystem", "devtype", "driver", "devnode", "syspath"),
                    out);
        } else if (!listing.explained(devices, out)) {
            Tree tree = new Tree(listing.rows(devices).toList());
            Layout layout = Layout.of("Devices", "sysname", "subsystem", "devtype", "driver", "devnode");
            tree.print(listing, layout, "sysname", out);
        }
    }

    private static Set<String> namesInUse(Udev udev) {
        Set<String> names = new TreeSet<>();
        udev.devices().forEach(device -> {
            names.addAll(device.properties().keySet());
            device.attributes().names().forEach(name -> names.add("attr." + name));
        });
        return names;
    }
}
