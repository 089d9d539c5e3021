package dev.spelunk.cli.udev;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Query;
import dev.spelunk.udev.BlockDevice;
import dev.spelunk.udev.Udev;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "lsblk",
        description = {
            "List the disks with their partitions and volumes.",
            "Fields: name, type, size, model, fstype, label, partlabel, parents, mountpoint, mountpoints, use, readonly, removable, and those of 'spelunk devices'."
        },
        footer = {
            "  spelunk lsblk",
            "  spelunk lsblk -w 'use > 80' --fields name,use,mountpoint",
            "  spelunk lsblk -o html > disks.html"
        })
public final class LsblkCommand extends Subcommand {
    @Option(
            names = {"-a", "--all"},
            description = "Also list RAM disks, and loop devices that are not in use.")
    boolean all;

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        Layout layout = Layout.of("Disks", "name", "size", "type", "model", "fstype", "label", "use", "mountpoints")
                .size("size")
                .meter("use");
        try (Udev udev = Udev.open()) {
            Query<BlockDevice> devices = all
                    ? udev.blockDevices()
                    : udev.blockDevices().where("not (sysname like 'ram*' or size == 0 and type == 'loop')");
            if (listing.isSorted() || listing.isCounting()) {
                listing.print(devices, layout, out);
            } else if (!listing.explained(devices, out)) {
                Map<String, List<String>> parents = new HashMap<>();
                udev.blockDevices().forEach(each -> parents.put(each.device().sysname(), each.parents()));
                new Tree(listing.rows(devices).toList(), "sysname", name -> parents.getOrDefault(name, List.of()))
                        .print(listing, layout, "name", out);
            }
        }
    }
}
