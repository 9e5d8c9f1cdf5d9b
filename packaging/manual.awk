# Turns a program's --help into a manual page. Variables: page, summary, version, see_also.
function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/`/, "\\(ga", text)
    return "\\&" text
}

function section(title) {
    if (title != current)
        print (current ~ /^EXAMPLE/ ? ".EE\n" : "") ".SH " title (title ~ /^EXAMPLE/ ? "\n.EX" : "")
    current = title
}

BEGIN {
    printf ".TH %s 1 \"\" \"%s\" \"User Commands\"\n", toupper(page), version
    print ".nh\n.ad l"
    section("NAME")
    print roff(page) " \\- " roff(summary)
}

/^$/ { next }

/^Usage:/ {
    section("SYNOPSIS")
    if (!sub(/^Usage: +/, ""))
        getline
    sub(/^ +/, "")
    print roff($0)
    section("DESCRIPTION")
    next
}

/^[A-Z][A-Za-z ]*:$/ {
    sub(/:$/, "")
    section(/^(Help|Application) / ? "OPTIONS" : toupper($0))
    next
}

current ~ /^EXAMPLE/ {
    print roff(substr($0, 3))
    next
}

# An option and its value in capitals, or a command; then what it does.
match($0, /^  (-[a-z], )?--[a-z-]+([ =][A-Z][A-Zx,|-]*)? /) || match($0, /^  [a-z]+ /) {
    meaning = substr($0, RLENGTH + 1)
    sub(/^ +/, "", meaning)
    print ".TP\n\\fB" roff(substr($0, 3, RLENGTH - 3)) "\\fR\n" roff(meaning)
    next
}

{ print ".PP\n" roff($0) }

END {
    section("SEE ALSO")
    print roff(see_also) ", and the manual in share/doc/lcdstation/docs."
}
