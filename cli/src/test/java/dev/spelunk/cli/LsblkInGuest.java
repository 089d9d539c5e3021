package dev.spelunk.cli;

import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Inner
class LsblkInGuest {
    @Test
    void swapVolumesAndLabelsAreUtilLinuxs(@TempDir Path folder) {
        Rig.requireTools("/sbin/dmsetup", "/sbin/mdadm", "/sbin/sfdisk");
        Command.shell("""
                truncate -s 48M "$1"
                printf '%s\\n' 'label: gpt' 'size=8M,name="Boot files"' 'size=8M,name="données"' size=8M size=8M | sfdisk -q "$1"
                disk=$(losetup -fP --show "$1")
                mkswap -q -L 'my swap' "${disk}p1"; swapon "${disk}p1"
                dmsetup create --noudevsync vg-root -u LVM-a --table "0 8192 linear ${disk}p2 0"
                dmsetup create --noudevsync top -u CRYPT-PLAIN-top --table "0 4096 linear /dev/dm-0 0"
                dmsetup mknodes
                mdadm --build /dev/md0 --level 1 --raid-devices 2 --assume-clean "${disk}p3" "${disk}p4"
                # udev's records, without its daemon: what its blkid finds.
                mkdir -p /run/udev/data
                for part in /sys/class/block/loop*p[1-4]; do
                    udevadm test-builtin blkid "$part" | sed 's/^/E:/' > "/run/udev/data/b$(cat "$part/dev")"
                done
                """, folder.resolve("disk")).succeed();
        Function<Command, List<String>> rows = command -> command.succeed().lines().stream()
                .skip(1)
                .map(line -> line.stripTrailing().replaceAll("(?<=\\w) +", " "))
                .toList();
        assertThat(rows.apply(spelunk("lsblk", "--fields", "name,type,partlabel,label,mountpoints")))
                .isEqualTo(rows.apply(Command.of("lsblk", "-o", "NAME,TYPE,PARTLABEL,LABEL,MOUNTPOINTS")))
                .anyMatch(line -> line.endsWith("Boot files my swap [SWAP]"))
                .anyMatch(line -> line.endsWith("données"))
                .filteredOn(line -> line.matches(".*└─(md0 raid1|vg-root lvm|top crypt)"))
                .hasSize(4);
    }
}
