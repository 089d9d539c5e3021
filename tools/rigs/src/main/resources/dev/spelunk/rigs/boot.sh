# shellcheck shell=bash
# Boots the kernel in the folder $1 with $2/init, sharing $2/share. $3 is the kind of guest. Prints the logs.
cd "$2" || exit
mkdir -p initrd/bin
cp -r "$1/modules" initrd/
cp "$(command -v busybox)" initrd/bin/
install -m 755 init initrd/
(cd initrd && find . | cpio --quiet -o -H newc -R 0:0) >initrd.cpio

timeout -k 5 500 qemu-system-x86_64 -accel tcg,thread=multi -cpu qemu64 -smp 2 -m 1536 \
    -nodefaults -display none -serial stdio -nic none -no-reboot \
    -kernel "$1/vmlinuz" -initrd initrd.cpio \
    -append "console=ttyS0 quiet panic=-1 mitigations=off no_timer_check cryptomgr.notests GUEST=$3" \
    -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
    -virtfs local,path=share,mount_tag=share,security_model=none </dev/null || echo "QEMU ended with status $?"
cat share/log
