# shellcheck shell=bash
# The Debian and Ubuntu packages that Soundhole needs, and how to get them. To be sourced.

is_installed() { # PACKAGE
    dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# JACK 1 and JACK 2 exclude each other, so whichever the machine has is kept.
build_packages() {
    echo gcc libc6-dev cmake ninja-build pkg-config libfftw3-dev liblapacke-dev libsoxr-dev libebur128-dev \
        libsndfile1-dev libjansson-dev libglib2.0-dev libasound2-dev libportmidi-dev libsdl2-dev libwayland-dev \
        libpango1.0-dev libcairo2-dev libsystemd-dev libavformat-dev libavcodec-dev fonts-inter libcmocka-dev \
        libx11-dev liblo-dev lv2-dev liblilv-dev
    if is_installed libjack0; then echo libjack-dev; else echo libjack-jackd2-dev; fi
}

# A desktop with PipeWire can lack the library through which we reach it.
desktop_packages() {
    if is_installed pipewire && ! command -v pw-jack >/dev/null; then
        local older=pipewire-audio-client-libraries # Its name in Ubuntu 22.04.
        if ! apt-cache show pipewire-jack &>/dev/null && apt-cache show $older &>/dev/null; then
            echo $older
        else
            echo pipewire-jack
        fi
    fi
}

test_packages() {
    echo ffmpeg jalv sordi xvfb xdotool locales dbus
    if is_installed libjack0; then echo jackd1; else echo jackd2; fi
}

# Says which of them are missing, and installs those. It never removes a package.
install_packages() { # PACKAGE...
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. If the build fails, install your system's form of: $*"
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    if ((${#missing[@]} == 0)); then
        return
    fi
    echo "Missing packages: ${missing[*]}"
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt-get install ${missing[*]}"
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing them with ${as_root[*]:+sudo }apt-get."
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
        apt-get -qq -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
    "${apt[@]}" update || echo "Some package lists could not be updated; trying with what is there."
    "${apt[@]}" install --yes --no-remove --no-install-recommends "${missing[@]}" </dev/null >/dev/null
}
