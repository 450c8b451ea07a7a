# Reads lines of "CRATE|LICENCE EXPRESSION", and prints "CRATE|THE LICENCES THAT WE TAKE".
# It takes nothing, and so prints "CRATE|", if the expression cannot be met with those allowed.

BEGIN {
    FS = "|"
    # Each asks only for a notice. Where a crate offers a choice, the earliest is taken.
    count = split("MIT ISC BSD-2-Clause BSD-3-Clause Zlib 0BSD Unicode-3.0 CDLA-Permissive-2.0 Apache-2.0", allowed, " ")
    for (i = 1; i <= count; i++) rank[allowed[i]] = i
}

# SPDX's grammar: WITH binds tightest, then AND, then OR.
function one(    taken) {
    taken = words[at++]
    if (taken == "(") {
        taken = any()
        return words[at++] == ")" ? taken : ""
    }
    # Somebody has to read an exception first.
    if (words[at] == "WITH") {
        at += 2
        return ""
    }
    return taken in rank ? taken : ""
}

function all(    taken, also) {
    for (taken = one(); words[at] == "AND"; taken = taken != "" && also != "" ? taken " AND " also : "") {
        at++
        also = one()
    }
    return taken
}

function any(    taken, other) {
    for (taken = all(); words[at] == "OR";) {
        at++
        other = all()
        if (taken == "" || (taken in rank && other in rank && rank[other] < rank[taken])) taken = other
    }
    return taken
}

{
    # Old crates write "/" for OR.
    expression = $2
    gsub(/\//, " OR ", expression)
    gsub(/[()]/, " & ", expression)
    count = split(expression, words, " ")
    at = 1
    taken = any()
    print $1 "|" (at > count ? taken : "")
}
