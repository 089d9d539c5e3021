# shellcheck shell=bash
# Boots the kernel in the folder $1 with $2/init, sharing $2/share. $3 is the kind of guest, and $4 the root
# whose programs it runs. Prints the logs.
cd "$2" || exit
mkdir -p initrd/bin
cp -r "$1/modules" initrd/
cp "$4/usr/bin/busybox" initrd/bin/
install -m 755 init initrd/
(cd initrd && find . | cpio --quiet -o -H newc -R 0:0) >initrd.cpio

machine=(qemu-system-x86_64 -cpu qemu64) console=ttyS0
[[ $3 != ARM64 ]] || { machine=(qemu-system-aarch64 -M virt -cpu cortex-a72) console=ttyAMA0; }
timeout -k 5 500 "${machine[@]}" -accel tcg,thread=multi -smp 2 -m 1536 \
    -nodefaults -display none -serial stdio -serial null -nic none -no-reboot \
    -kernel "$1/vmlinuz" -initrd initrd.cpio \
    -append "console=$console quiet panic=-1 mitigations=off no_timer_check cryptomgr.notests GUEST=$3" \
    -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
    -virtfs local,path=share,mount_tag=share,security_model=none </dev/null || echo "QEMU ended with status $?"
cat share/log
