# shellcheck shell=bash
# Finds a Java and starts the command with it, for a checkout and for the archive alike.

say() { printf 'spelunk: %s\n' "$*" >&2; }

die() {
    say "$*"
    exit 1
}

# Reads the release file: starting a JVM to ask would double the time of a short command.
is_java_25() {
    local line
    [[ -x $1/bin/$2 && -r $1/release ]] || return 1
    while read -r line; do
        [[ $line =~ ^JAVA_VERSION=\"([0-9]+) ]] && ((BASH_REMATCH[1] >= 25)) && return
    done <"$1/release"
    return 1
}

# Sets JAVA_HOME to a Java 25 or later that has the given program: java, or javac for a JDK.
find_java() {
    local home on_path=
    is_java_25 "${JAVA_HOME:-}" "$1" && return
    on_path=$(command -v "$1") && on_path=$(readlink -f "$on_path")
    for home in "${on_path%/bin/*}" /usr/lib/jvm/* "${SDKMAN_DIR:-${HOME:-}/.sdkman}"/candidates/java/*; do
        is_java_25 "$home" "$1" && export JAVA_HOME=$home && return
    done
    die "no JDK 25 or later in JAVA_HOME, PATH, /usr/lib/jvm or SDKMAN." \
        "Install one (the package openjdk-25-jdk or temurin-25-jdk, or 'sdk install java 25-tem'), or set JAVA_HOME."
}

cli_flags=(--enable-native-access=ALL-UNNAMED -XX:+UseSerialGC -XX:-UsePerfData)
# Reading the flags calls each constructor and method once, which is not worth making a method handle for.
cli_flags+=(-Djdk.reflect.useNativeAccessorOnly=true)

# Makes the JDK's ahead-of-time cache from a training run. Takes the class path and the cache's file.
make_cache() {
    rm -f "$2"
    touch "$2.tried"
    "$JAVA_HOME/bin/java" "${cli_flags[@]}" -XX:AOTCacheOutput="$2.$$" -cp "$1" dev.spelunk.cli.Training \
        </dev/null >"$2.log" 2>&1 && mv "$2.$$" "$2"
}

# The JVM passes over a cache that does not fit it or the jars.
use_cache() {
    cli_flags+=(-XX:AOTCache="$1" -Xlog:disable)
    # Replaying the training run's compilations costs a short command more than it gains.
    cli_flags+=(-XX:+IgnoreUnrecognizedVMOptions -XX:+UnlockDiagnosticVMOptions -XX:-AOTReplayTraining)
}

# Takes the class path, and then the command's arguments.
run_spelunk() {
    # These end before the optimising compiler could earn back what it takes from them.
    case ${2:-} in tour | files | processes | sockets | screens | lsblk | devices | inputs | units | sessions | machines | -*) cli_flags+=(-XX:TieredStopAtLevel=1) ;; esac
    # So does a look at the journal's end, its boots or one unit. Only flags without a value may lead a cluster, as in -xe.
    local narrow='^journal( .*)? (-[afklmqrx]*[neu]|--lines|--unit|--list-)'
    [[ ! ${*:2} =~ $narrow ]] || cli_flags+=(-XX:TieredStopAtLevel=1)
    # Entries die young, and inlining their whole path would keep the compiler busy for as long as reading a million takes.
    [[ ${2:-} != journal && ${2:-} != sql ]] || cli_flags+=(-Xmn16m -XX:MaxInlineLevel=6 -XX:InlineSmallCode=800 -XX:FreqInlineSize=120)
    # shellcheck disable=SC2086 # the options are meant to be split
    exec "$JAVA_HOME/bin/java" "${cli_flags[@]}" ${SPELUNK_JAVA_OPTS:-} -cp "$1" dev.spelunk.cli.Spelunk "${@:2}"
}
