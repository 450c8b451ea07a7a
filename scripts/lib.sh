# shellcheck shell=bash
# Helpers shared by the scripts. Source this file; it turns on strict mode and sets $ROOT.
#
# Each need_* function does nothing when the tool is there, and otherwise says what it is about to
# install and installs it. Messages go to standard error. All of it runs on bash 3.2, as on macOS.

set -euo pipefail

# shellcheck disable=SC2034 # read by the scripts that source this file
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Tools at a pinned version live here, apart from the user's own.
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/quorate
export PATH=$TOOLS/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

say() { printf '==> %s\n' "$*" >&2; }

die() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

have() { command -v "$1" >/dev/null; }

# run COMMAND...: shows a command, then runs it.
run() {
    say "$*"
    "$@"
}

# once NAME COMMAND...: runs a command, unless it has already succeeded in this run of scripts/test.
# Whoever asks while it is running waits for it, where there is flock: that is, wherever there is apt.
once() {
    if [[ -z ${QUORATE_RUN:-} ]]; then
        "${@:2}"
        return
    fi
    local mark=$QUORATE_RUN/$1.done
    {
        if have flock; then flock 9; fi
        [[ -s $mark ]] || { "${@:2}" 9>&- && echo yes >&9; }
    } 9>>"$mark"
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif have sudo; then
        sudo "$@"
    else
        die "this needs root, and there is no sudo: $*"
    fi
}

apt_installed() {
    local package
    for package; do
        # shellcheck disable=SC2016 # the variable is dpkg's
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || return 1
    done
}

# apt_get ARGUMENT...: as root, and one at a time, since apt waits for only some of its own locks.
apt_get() {
    as_root flock /var/lib/apt env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
}

# One broken source need not stop an install from another.
apt_update() {
    say "Updating apt's package lists"
    apt_get update >&2 || say "apt-get update failed; going on with the lists at hand"
}

# apt_offers PACKAGE...: are they installed, or can they be without removing anything?
apt_offers() {
    apt_installed "$@" && return
    have apt-get || return 1
    once apt apt_update
    apt_get install --simulate --no-remove --no-install-recommends "$@" >/dev/null 2>&1
}

# need_apt PACKAGE...: Debian packages. Prefer need_command, which also works without apt.
need_apt() {
    local package missing=()
    for package; do
        apt_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    have apt-get || die "there is no apt here: install your system's equivalent of ${missing[*]}"
    say "Installing Debian packages: ${missing[*]}"
    once apt apt_update
    apt_get install --yes --no-remove --no-install-recommends "${missing[@]}" >&2
}

# need_command COMMAND [PACKAGE...]: a command, from the packages named or the one of its own name.
need_command() {
    local command=$1
    shift
    have "$command" || need_apt "${@:-$command}"
    have "$command" || die "$command is installed but not on PATH"
}

# need_rust: cargo, rustc and a linker.
need_rust() {
    need_command cc gcc libc6-dev
    cargo --version >/dev/null 2>&1 && return
    if have rustup; then
        say "Installing stable Rust with rustup"
        rustup default stable >&2
    elif apt_offers rustc-web cargo-web; then
        need_apt rustc-web cargo-web
    else
        need_command curl curl ca-certificates
        say "Installing rustup and stable Rust in ${CARGO_HOME:-$HOME/.cargo}"
        curl --proto '=https' --tlsv1.2 --fail --silent --show-error https://sh.rustup.rs |
            sh -s -- -y --no-modify-path --profile minimal >&2
    fi
}

# need_rust_linters: Rust with rustfmt and clippy.
need_rust_linters() {
    need_rust
    { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1 && return
    if have rustup; then
        say "Installing rustfmt and clippy with rustup"
        rustup component add rustfmt clippy >&2
    elif apt_installed rustc-web; then
        need_apt rustfmt-web rust-web-clippy
    else
        need_apt rustfmt rust-clippy
    fi
}

# need_node: npm, and Node.js 20.19 or later.
need_node() {
    need_command node nodejs
    need_command npm
    local major minor
    IFS=v. read -r _ major minor _ <<<"$(node --version)"
    ((major > 20 || (major == 20 && minor >= 19))) && return
    say "Installing Node.js 22 in $TOOLS, since $major.$minor is too old"
    npm install --global --prefix "$TOOLS" node@22 >&2
    hash -r
}

# target_dir [CARGO-FLAG...]: prints the absolute path of cargo's target directory.
# shellcheck disable=SC2120 # the flags are optional
target_dir() {
    cargo metadata --no-deps --format-version 1 "$@" | sed -n 's/.*"target_directory":"\([^"]*\)".*/\1/p'
}

# need_wasm_opt: binaryen from npm, which is far newer than Debian's.
need_wasm_opt() {
    local version=132
    [[ $(wasm-opt --version 2>/dev/null) == *"version $version"* ]] && return
    need_node
    say "Installing binaryen $version in $TOOLS"
    npm install --global --prefix "$TOOLS" "binaryen@$version.0.0" >&2
    hash -r
}

# workspace SUBCOMMAND [ARGUMENT...]: cargo, always with the same packages and features, so that each
# dependency is compiled once. Choose what to build by its target, and not with -p.
workspace() {
    run cargo "$1" --workspace --features quorate/threads,quorate-fixtures/node "${@:2}"
}

# build_programs: leaves the command and the tests' own programs in target/debug. Asking for an
# example also gives the dependencies the features that they have in the tests.
build_programs() {
    workspace build --bin quorate --bin quorate-node --bin quorate-gateways --bin quorate-fortnight \
        --example differential --example oracle >&2
}

# fenced PAGE LANGUAGE: the page's examples in that language.
fenced() { awk -v fence="\`\`\`" -v language="$2" '$0 == fence {on = 0} on; $0 == fence language {on = 1}' "$1"; }

# install_tarball FOLDER: installs what scripts/build-npm packed, in an empty project.
install_tarball() {
    local version
    version=$(node --print 'require(process.argv[1]).version' "$ROOT/package.json")
    echo '{ "private": true }' >"$1/package.json"
    (cd "$1" && npm install --offline --silent "$ROOT/dist/quorate-$version.tgz")
}
