# shellcheck shell=bash
# Fills the folder $1 with Debian's kernel and the guest's modules, numbered in the order in which they load.
# They come from the root $2 if that is given, and are otherwise downloaded.
target=$1
PATH=$PATH:/usr/sbin:/sbin
mkdir -p "${target%/*}"
exec 9>"$target.lock"
flock 9
[[ -d $target ]] && exit

work=$(mktemp -d "$target.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
mkdir -p lists/partial cache result/modules

download() {
    local package
    package=$(apt-cache "$@" depends linux-image-amd64 | awk '/Depends: linux-image/ { print $2; exit }') &&
        [[ -n $package ]] && apt-get -qq "$@" download "$package"
}
# The machine's package lists may be missing or old. Lists of our own need no privilege.
own=(-o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache")
if (($# > 1)); then
    mkdir -p tree/usr/lib
    cp -r "$2/boot" tree
    cp -r "$2/usr/lib/modules" tree/usr/lib
else
    download || { apt-get -qq "${own[@]}" update && download "${own[@]}"; }
    dpkg-deb -x ./*.deb tree
fi
[[ -d tree/lib ]] || ln -s usr/lib tree/lib
version=$(ls tree/lib/modules)
depmod -b tree "$version"
cp "tree/boot/vmlinuz-$version" result/vmlinuz
# Unpacks modules, with those that they need, into a folder. One that an earlier call has unpacked is left out.
unpack() {
    local module
    mkdir -p "result/$1"
    for module in $(modprobe -C /dev/null -d tree -S "$version" --show-depends -a "${@:2}" |
        sed -n 's|^insmod .*/tree/|tree/|p' | awk '{ print $1 }'); do
        [[ ! -e $module.unpacked ]] || continue
        number=$((number + 1))
        xz -dcf "$module" >"result/$1/$number.ko"
        touch "$module.unpacked"
    done
}
number=100
unpack modules virtio_pci 9pnet_virtio 9p evdev joydev uinput loop dm-mod raid1
if (($# == 1)); then
    unpack screens vgem virtio_gpu bochs virtio_input virtio_console
    xz -dcf "$(find tree -name 'vfb.ko*')" >result/vfb.ko
fi
mv result "$target"
