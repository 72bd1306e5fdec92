# shellcheck shell=bash disable=SC2034 # The scripts use these variables.
# What the scripts share: messages, installing Debian packages, and building.

set -euo pipefail

repo=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)

# Debian's Python, since the one on PATH may not see Debian's packages.
python=/usr/bin/python3

build_packages=(gcc libc6-dev make cmake pkgconf tshark libwireshark-dev libwiretap-dev libwsutil-dev libglib2.0-dev
    libgcrypt20-dev libarchive-dev)
test_packages=(python3 python3-pytest python3-pytest-xdist python3-cryptography valgrind xvfb xauth xdotool wireshark
    chromium parallel man-db dpkg-dev file git)
long_test_packages=(clang libclang-rt-dev ccache)
lint_packages=(clang-format clang-tidy flake8 mypy shellcheck python3-cryptography)
windows_packages=(gcc-mingw-w64-x86-64-win32 libgcrypt-mingw-w64-dev libgpg-error-mingw-w64-dev)

# Debian has IPsec-MB for amd64 only.
if [[ $(dpkg --print-architecture 2>/dev/null) == amd64 ]]; then
    optional_packages=(libipsec-mb-dev)
else
    optional_packages=()
fi

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
    say "$@"
    exit 2
}

# Prints the comment at the top of the running script, if the first argument asks for it.
handle_help() {
    if [[ ${1-} == -h || ${1-} == --help ]]; then
        sed -n '2,/^$/s/^# \?//p' "$0"
        exit 0
    fi
}

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        printf '%s\n' "$output" >&2
        return 1
    }
}

is_installed() {
    dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -x installed >/dev/null
}

apt_get() {
    local sudo=()
    ((EUID == 0)) || sudo=(sudo)
    quietly "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get --yes -o DPkg::Lock::Timeout=300 "$@" </dev/null
}

known_debian_mirror() {
    # shellcheck disable=SC2016 # apt expands this, not the shell.
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' | sed -n 1p | grep .
}

# Prints the address from which this machine takes Debian's packages.
debian_mirror() {
    known_debian_mirror && return
    apt_get update || true
    known_debian_mirror || die "apt's configuration names no Debian mirror"
}

is_optional() {
    [[ " ${optional_packages[*]} " == *" $1 "* ]]
}

# Installs those of the named packages that are missing. An optional one is left out if it can't be had.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        say "this is not Debian, so install the counterparts of these packages yourself: $*"
        return
    fi

    local package required=() optional=()
    for package; do
        if is_installed "$package"; then
            continue
        elif is_optional "$package"; then
            optional+=("$package")
        else
            required+=("$package")
        fi
    done
    ((${#required[@]} + ${#optional[@]} > 0)) || return 0

    if ((EUID != 0)) && ! command -v sudo >/dev/null; then
        ((${#required[@]} == 0)) || die "there is no sudo here. As root, run: apt-get install ${required[*]}"
        say "going on without ${optional[*]}"
        return
    fi

    say "installing" "${required[@]}" "${optional[@]}"
    apt_get update || say "could not update all package lists, so trying with those at hand"
    if ((${#required[@]} > 0)); then
        apt_get install --no-install-recommends "${required[@]}" || die "could not install ${required[*]}"
    fi
    for package in "${optional[@]}"; do
        apt_get install --no-install-recommends "$package" 2>/dev/null || say "going on without $package"
    done
}

# configure FOLDER [CMAKE-OPTION...]. The cache is made anew, so that it follows the packages now installed.
configure() {
    local folder=$1
    shift
    rm -f -- "$folder/CMakeCache.txt"
    quietly cmake -S "$repo" -B "$folder" "$@" || die "could not configure the build"
}

# build FOLDER [CMAKE-OPTION...]
build() {
    say "building"
    configure "$@"
    quietly cmake --build "$1" --parallel "$(getconf _NPROCESSORS_ONLN)" || die "the build failed"
}
