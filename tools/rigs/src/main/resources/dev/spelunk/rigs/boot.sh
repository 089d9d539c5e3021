# shellcheck shell=bash
# Boots the kernel in the folder $1 with $2/init, sharing $2/share. $3 is the kind of guest, and $4 the root
# whose programs it runs. Prints the logs.
cd "$2" || exit
mkdir -p initrd/bin
cp -r "$1/modules" initrd/
cp "$4/usr/bin/busybox" initrd/bin/
install -m 755 init initrd/
devices=() options=
if [[ $3 == SCREENS ]]; then
    cp "$1"/screens/* initrd/modules/
    cp "$1/vfb.ko" share/
    options="video=Virtual-4:panel_orientation=right_side_up"
    # QEMU's monitor, and the VNC server of the second head, are led back into the guest as serial ports.
    # shellcheck disable=SC2054 # the commas are QEMU's
    devices=(-device virtio-gpu-pci,id=gpu,max_outputs=2,xres=800,yres=480
        -device bochs-display,id=bochs,xres=1024,yres=600 -device bochs-display,id=sideways,xres=640,yres=480
        -device virtio-tablet-pci -device virtio-serial-pci
        -qmp unix:qmp.sock,server=on,wait=off -vnc unix:vnc.sock,display=gpu,head=1
        -chardev socket,id=to-qmp,path=qmp.sock,reconnect=1 -device virtserialport,chardev=to-qmp,name=qmp
        -chardev socket,id=to-vnc,path=vnc.sock,reconnect=1 -device virtserialport,chardev=to-vnc,name=vnc)
fi
(cd initrd && find . | cpio --quiet -o -H newc -R 0:0) >initrd.cpio

machine=(qemu-system-x86_64 -cpu qemu64) console=ttyS0
[[ $3 != ARM64 ]] || { machine=(qemu-system-aarch64 -M virt -cpu cortex-a72) console=ttyAMA0; }
timeout -k 5 500 "${machine[@]}" -accel tcg,thread=multi -smp 2 -m 1536 \
    -nodefaults -display none -serial stdio -serial null -nic none -no-reboot "${devices[@]}" \
    -kernel "$1/vmlinuz" -initrd initrd.cpio \
    -append "console=$console quiet panic=-1 mitigations=off no_timer_check cryptomgr.notests $options GUEST=$3" \
    -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
    -virtfs local,path=share,mount_tag=share,security_model=none </dev/null || echo "QEMU ended with status $?"
cat share/log
