# shellcheck shell=bash
# The set-up that bin/spelunk, bin/test and bin/bench share. They set $root, then source this file.
# Everything here reports on standard error, so that a command's own output stays clean.
: "${root:?}"

say() { printf 'spelunk: %s\n' "$*" >&2; }

die() {
    say "$*"
    exit 1
}

# Reads the release file: starting a JVM to ask would double the time of a short command.
is_jdk_25() {
    local line
    [[ -x $1/bin/javac && -r $1/release ]] || return 1
    while read -r line; do
        [[ $line =~ ^JAVA_VERSION=\"([0-9]+) ]] && ((BASH_REMATCH[1] >= 25)) && return
    done <"$1/release"
    return 1
}

find_jdk() {
    local home on_path=
    is_jdk_25 "${JAVA_HOME:-}" && return
    on_path=$(command -v javac) && on_path=$(readlink -f "$on_path")
    for home in "${on_path%/bin/javac}" /usr/lib/jvm/* "${SDKMAN_DIR:-${HOME:-}/.sdkman}"/candidates/java/*; do
        is_jdk_25 "$home" && export JAVA_HOME=$home && return
    done
    die "no JDK 25 or later in JAVA_HOME, PATH, /usr/lib/jvm or SDKMAN." \
        "Install one (the package openjdk-25-jdk or temurin-25-jdk, or 'sdk install java 25-tem'), or set JAVA_HOME."
}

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
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >/dev/null ||
        die "could not install the packages; $by_hand"
}

build_packages=(
    maven=mvn
    libc6-dev=/usr/include/stdio.h
    libudev-dev=/usr/include/libudev.h
    libevdev-dev=/usr/include/libevdev-1.0/libevdev/libevdev.h
    libsystemd-dev=/usr/include/systemd/sd-journal.h
    libpixman-1-dev=/usr/include/pixman-1/pixman.h
)
[[ -n ${JEXTRACT_HOME:-} ]] || command -v jextract >/dev/null || build_packages+=(castxml=castxml)

# Installs the packages that the named lists under tools/packages ask for, with those of the build.
need_package_lists() {
    local list wanted=()
    for list in "$@"; do
        mapfile -t -O "${#wanted[@]}" wanted < <(grep -vE '^(#|$)' "$root/tools/packages/$list.txt")
    done
    need_packages "${build_packages[@]}" "${wanted[@]}"
}

maven() {
    # Maven's own libraries use Unsafe and JNI, which JDK 25 would warn about on every run.
    (cd "$root" && MAVEN_OPTS="--sun-misc-unsafe-memory-access=allow --enable-native-access=ALL-UNNAMED \
        -XX:+UseSerialGC ${MAVEN_OPTS:-}" mvn --batch-mode --no-transfer-progress "$@")
}

# Whether no source of the module, or of what it is built from, is newer than its last build here.
is_fresh() {
    local stamp=$root/$1/target/built
    [[ -e $stamp && -e $root/$1/target/$1.jar && -z $(find "$root"/{pom.xml,*/pom.xml,tools/generator/src/main} \
        "$root"/{fun-core,bindings-*,"$1"}/src/main -newer "$stamp" -print -quit) ]]
}

# Packages a module and what it needs, without tests or linters, unless that is done already.
build() {
    is_fresh "$1" && return
    need_packages "${build_packages[@]}"
    mkdir -p "$root/$1/target" 2>/dev/null && [[ -w $root/$1/target ]] ||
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
