# shellcheck shell=bash
# What the parts `ffi` and `mobile` share. Source scripts/lib.sh first.

# shellcheck disable=SC2034 # read by the scripts that source this file
strict=(-Wall -Wextra -Werror -pedantic) header=$ROOT/ffi/include/quorate.h

# same WHAT EXPECTED FOUND
same() { [[ $2 == "$3" ]] || die "$1: expected '$2', found '$3'"; }

# shows_only_the_header FILE [READELF-FLAG]: it defines the header's functions, and no other symbol.
shows_only_the_header() {
    diff <(grep -v '^ *//' "$header" | grep -o 'quorate_[a-z_]*(' | tr -d '(' | sort) \
        <(readelf --wide "${2:---syms}" "$1" | awk '$5 ~ /GLOBAL|WEAK/ && $7 != "UND" {print $8}' | sort) ||
        die "$1 does not export exactly what quorate.h declares"
}
