# Bash completion for emm-tau.
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash

# Where this offers nothing, bash offers the names of files.
_emm_tau() {
    local command=$1 word=$2 previous=$3 earlier
    COMPREPLY=()
    for earlier in "${COMP_WORDS[@]:0:COMP_CWORD}"; do
        [[ $earlier != -- ]] || return 0 # the rest is for tshark
    done
    if [[ $previous == -i || $previous == --interface ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$(tshark -D 2>/dev/null | cut -d ' ' -f 2)" -- "$word")
    elif [[ $previous == --fail-on ]]; then
        mapfile -t COMPREPLY < <(compgen -W "violation suspect problem" -- "$word")
    elif [[ $word == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$("${command/#\~/$HOME}" --help 2>/dev/null |
            sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')" -- "$word")
    fi
}

complete -o default -F _emm_tau emm-tau
