# shellcheck shell=bash
# The set-up that the scripts here share. They set $root, then source this file.
# Everything here reports on standard error, so that a command's own output stays clean.
: "${root:?}"

# shellcheck source=bin/java.sh
source "$root/bin/java.sh"

# Each argument is PACKAGE=PROOF, where the proof is a program on PATH or an absolute path.
need_packages() {
    local each missing=() as_root=()
    for each in "$@"; do
        [[ ${each#*=} == /* && -e ${each#*=} ]] || PATH=$PATH:/usr/sbin:/sbin command -v "${each#*=}" >/dev/null ||
            missing+=("${each%%=*}")
    done
    ((${#missing[@]})) || return 0
    command -v apt-get >/dev/null ||
        die "there is no apt-get here. Install what your system calls these Debian packages: ${missing[*]}"
    local by_hand="as root, run: apt-get update && apt-get install ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "packages are missing and there is no sudo; $by_hand"
        as_root=(sudo)
    fi
    say "installing the Debian packages ${missing[*]}"
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    "${apt[@]}" update >/dev/null || say "apt-get update failed; trying the package lists as they are"
    "${apt[@]}" --no-remove install -y --no-install-recommends "${missing[@]}" </dev/null >/dev/null ||
        die "could not install the packages; $by_hand"
}

build_packages=(
    maven=mvn
    libc6-dev=/usr/include/stdio.h
    libudev-dev=/usr/include/libudev.h
    libevdev-dev=/usr/include/libevdev-1.0/libevdev/libevdev.h
    libxkbcommon-dev=/usr/include/xkbcommon/xkbcommon.h
    libsystemd-dev=/usr/include/systemd/sd-journal.h
    libzstd-dev=/usr/include/zstd.h
    liblz4-dev=/usr/include/lz4.h
    liblzma-dev=/usr/include/lzma.h
    libpixman-1-dev=/usr/include/pixman-1/pixman.h
    libsqlite3-dev=/usr/include/sqlite3.h
    libdrm-dev=/usr/include/xf86drmMode.h
)
[[ -n ${JEXTRACT_HOME:-} ]] || command -v jextract >/dev/null || build_packages+=(castxml=castxml)

# With the other architecture's headers, the jars run on both.
case $HOSTTYPE in
    aarch64) other_headers=libc6-dev-amd64-cross=/usr/x86_64-linux-gnu/include/stdio.h ;;
    *) other_headers=libc6-dev-arm64-cross=/usr/aarch64-linux-gnu/include/stdio.h ;;
esac

# Installs the packages that the named lists under tools/packages ask for, with those of the build.
need_package_lists() {
    local list wanted=()
    for list in "$@"; do
        mapfile -t -O "${#wanted[@]}" wanted < <(grep -vE '^(#|$)' "$root/tools/packages/$list.txt")
    done
    need_packages "${build_packages[@]}" "$other_headers" "${wanted[@]}"
}

maven() {
    # Maven's own libraries use Unsafe and JNI, which JDK 25 would warn about on every run.
    (cd "$root" && MAVEN_OPTS="--sun-misc-unsafe-memory-access=allow --enable-native-access=ALL-UNNAMED \
        -XX:+UseSerialGC ${MAVEN_OPTS:-}" mvn --batch-mode --no-transfer-progress "$@")
}

# Whether no source of the module, or of what it is built from, is newer than its last build here.
is_fresh() {
    local stamp=$root/$1/target/built
    [[ -e $stamp && -e $root/$1/target/${1##*/}.jar && -z $(find "$root"/{,*/,tools/*/}pom.xml \
        "$root"/{fun-core,bindings-*,sql,screen,cli,tools/{generator,rigs},"$1"}/src/main -newer "$stamp" -print -quit) ]]
}

# Packages a module and what it needs, without tests or linters, unless that is done already.
build() {
    is_fresh "$1" && return
    need_packages "${build_packages[@]}"
    (need_packages "$other_headers") || say "going on without them: these jars will run on $HOSTTYPE alone"
    mkdir -p "$root/$1/target" 2>/dev/null || true
    [[ -w $root/$1/target ]] ||
        die "a build is due, and $root is not writable: run this once as its owner"
    (
        flock 9
        is_fresh "$1" && exit
        say "building; the first time takes a minute or two"
        local log=$root/$1/target/build.log started=$root/$1/target/building
        touch "$started"
        MAVEN_OPTS="-XX:TieredStopAtLevel=1 ${MAVEN_OPTS:-}" \
            maven -Dquick -Dmaven.test.skip -pl "$1" -am package </dev/null >"$log" 2>&1 || {
            grep -m 20 -F '[ERROR]' "$log" >&2
            die "the build failed; the whole log is in $log"
        }
        mv "$started" "$root/$1/target/built"
    ) 9<"$root/pom.xml"
}

cli_class_path="$root/cli/target/cli.jar:$root/cli/target/lib/*"
cli_cache=$root/cli/target/spelunk.aot

# The command, with the JDK's ahead-of-time cache of its classes. Without the cache it only starts more slowly.
build_cli() {
    build cli
    [[ $cli_cache.tried -nt $root/cli/target/cli.jar || ! -w $root/cli/target ]] && return
    (
        flock 9
        [[ $cli_cache.tried -nt $root/cli/target/cli.jar ]] || make_cache "$cli_class_path" "$cli_cache" ||
            say "going on without a start-up cache; see $cli_cache.log"
    ) 9<"$root/pom.xml"
}

# Builds a module that has a main class for developers, and replaces this shell with that class.
run_tool() {
    build "$1"
    exec "$JAVA_HOME/bin/java" --enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow \
        -Dspelunk.root="$root" -cp "$root/$1/target/${1##*/}.jar:$root/$1/target/lib/*" "${@:2}"
}
