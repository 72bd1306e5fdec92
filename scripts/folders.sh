# shellcheck shell=bash disable=SC2034 # The scripts use these variables.
# Where this user's copy of emm-tau goes: the global folders for root, whose Wireshark ignores personal plugins, and the
# personal ones for anybody else.

profile_name="EMM TAU"

# In an installed profile, this file lists the others with their checksums, to tell whether the user has changed them.
profile_sums=.emm-tau.sha256

if ((EUID == 0)); then
    scope=Global
    prefix=/usr/local
else
    scope=Personal
    prefix=$HOME/.local
fi

# Prints one of the folders that Wireshark lists under Help, About.
wireshark_folder() {
    tshark -G folders 2>/dev/null | sed -n "s/^$1:[[:space:]]*//p" | grep . ||
        die "tshark doesn't name its folder \"$1\". Is it installed?"
}

plugin_folder() {
    local folder
    folder=$(wireshark_folder "$scope Plugins") && echo "$folder/epan"
}

profile_folder() {
    local folder
    folder=$(wireshark_folder "$scope configuration") && echo "$folder/profiles/$profile_name"
}

profile_is_unchanged() {
    (cd -- "$1" && sha256sum --check --status "$profile_sums") 2>/dev/null
}

# Removes the files that were installed, and leaves those that the user has added.
remove_profile_files() {
    (cd -- "$1" && cut -d ' ' -f 3- "$profile_sums" | xargs -d '\n' rm -f -- "$profile_sums")
}

refuse_to_touch_package() {
    if ((EUID == 0)) && is_installed emm-tau; then
        die "emm-tau is installed as a Debian package. To remove that, run: apt-get remove emm-tau"
    fi
}
