# shellcheck shell=bash
# Fills the folder $1 with packages of Debian's release $2 for the architecture $3, and all that they depend on.
# They are unpacked and not installed, which needs neither privilege nor emulation.
target=$1 release=$2 architecture=$3
shift 3
mkdir -p "${target%/*}"
exec 9>"$target.lock"
flock 9
[[ -d $target ]] && exit

work=$(mktemp -d "$target.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
mkdir -p etc/{apt.conf.d,preferences.d} state/lists/partial cache/archives/partial root/usr/{bin,sbin,lib/jvm,lib64}
touch state/status

# shellcheck disable=SC2016 # apt expands it
mirror=${SPELUNK_DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -m 1 '/debian/$')}
echo "deb [arch=$architecture signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $release main" >etc/sources.list
{
    apt-config dump Acquire::http Acquire::https
    printf '%s "%s";\n' Dir::Etc "$work/etc" Dir::State "$work/state" Dir::State::status "$work/state/status" \
        Dir::Cache "$work/cache" APT::Architecture "$architecture" APT::Architectures:: "$architecture" \
        APT::Sandbox::User "$(id -un)" Acquire::Languages none Acquire::Retries 3
} >apt.conf
export APT_CONFIG=$work/apt.conf
apt-get -qq --error-on=any update
apt-get -qq --download-only --no-install-recommends install "$@"

for folder in bin sbin lib lib64; do ln -s "usr/$folder" "root/$folder"; done
for package in cache/archives/*.deb; do
    dpkg-deb --fsys-tarfile "$package" |
        tar -x -C root --keep-directory-symlink --no-same-owner --no-same-permissions --exclude=./usr/share/{doc,man,locale}
done
chmod -R u+rwX root
printf '%s\n' root:x:0:0::/root:/bin/sh nobody:x:65534:65534::/:/bin/false >root/etc/passwd
printf '%s\n' root:x:0: nogroup:x:65534: >root/etc/group
touch root/etc/machine-id
mv root "$target"
