#!/bin/busybox sh
# shellcheck shell=dash
# The guest's first process. It builds a root in memory around the /usr of the folder that /share/root
# names, and runs /share/run there.
set -e
/bin/busybox --install -s /bin
for module in /modules/*; do insmod "$module"; done

mkdir /new
mount -t tmpfs -o mode=755 root /new
cd /new
mkdir -p host share usr etc proc sys dev run root var/log var/lib
mkdir -m 1777 tmp var/tmp
options=trans=virtio,version=9p2000.L,msize=512000
mount -t 9p -o "$options,ro,cache=loose" host host
mount -t 9p -o "$options" share share
system=host$(cat share/root)
mount -o bind "$system/usr" usr
mount -t proc proc proc
mount -t sysfs sysfs sys
mount -t devtmpfs devtmpfs dev
for folder in bin sbin lib lib64; do ln -s "usr/$folder" "$folder"; done
ln -s /run var/run

# A fresh /etc keeps the host's enabled units out.
if [ -e "$system/etc/ld.so.cache" ]; then cp "$system/etc/ld.so.cache" etc/; fi
ln -s ../usr/lib/os-release etc/os-release
for kept in "$system"/etc/alternatives "$system"/etc/fonts "$system"/etc/java* "$system"/etc/*jdk*; do
    if [ -e "$kept" ]; then ln -sf "/$kept" etc/; fi
done
echo 5e1f0c7a9b3d4e2f8a6c1d0b7e9f3a25 >etc/machine-id
echo guest >etc/hostname
printf '%s\n' root:x:0:0::/root:/bin/sh messagebus:x:100:100::/:/bin/false nobody:x:65534:65534::/:/bin/false >etc/passwd
printf '%s\n' root:x:0: tty:x:5: video:x:44: messagebus:x:100: input:x:101: systemd-journal:x:102: nogroup:x:65534: >etc/group
export PATH=/usr/bin:/usr/sbin:/bin LANG=C.UTF-8

if [ "$GUEST" != SYSTEMD ] && [ "$GUEST" != SCREENS ]; then
    ip link set lo up
    ln -s /proc/self/fd dev/fd
    mkdir dev/pts dev/shm
    mount -t devpts devpts dev/pts
    mount -t cgroup2 cgroup2 sys/fs/cgroup
    # shellcheck disable=SC2016 # the inner shell expands it
    exec switch_root /new /bin/sh -c 'sh /share/run; sync; exec "$(command -v busybox)" poweroff -f'
fi

mkdir -p etc/systemd/system etc/pam.d
for unit in ldconfig systemd-hwdb-update systemd-sysusers systemd-journal-catalog-update systemd-firstboot \
    systemd-udev-trigger systemd-binfmt systemd-modules-load modprobe@ user@ autovt@; do
    ln -s /dev/null "etc/systemd/system/$unit.service"
done
# Generators would only cost time, at the boot and at every reload.
mount -t tmpfs none usr/lib/systemd/system-generators
printf '%s\n' '[Manager]' DefaultTimeoutStartSec=300 >etc/systemd/system.conf
printf '%s\n' 'auth required pam_permit.so' 'account required pam_permit.so' 'session required pam_systemd.so' >etc/pam.d/rig
cat >etc/systemd/system/rig.service <<UNIT
[Unit]
Wants=dbus.service systemd-logind.service systemd-machined.service
After=dbus.service systemd-logind.service systemd-machined.service
SuccessAction=poweroff-immediate
FailureAction=poweroff-immediate

[Service]
Type=oneshot
Environment=LANG=C.UTF-8
ExecStart=/bin/sh /share/run
UNIT
exec switch_root /new /lib/systemd/systemd --unit=rig.service
