#!/usr/bin/env bash
# With the command replaced by one that prints nothing and succeeds, no check that runs it may pass.
# shellcheck disable=SC2016  # the text of other scripts
source tests/support/tap.sh

# It writes only to the transcript, where its calls then stand in order among the script's results.
transcript=$scratch/transcript
printf '#!/bin/sh\necho "called from ${KILN_CHECK:-the top}" >>%s\n' "$transcript" >"$scratch/kiln"
chmod +x "$scratch/kiln"

# A call outside any check prepares what all the later ones look at.
vacuous_checks() {
    : >"$transcript"
    KILN_COMMAND=$scratch/kiln timeout 300 "$1" >>"$transcript" 2>/dev/null || (($? != 124))
    awk '/^called from the top/ { prepared = 1 }
         /^called from / { called = 1 }
         /^ok - / && (called || prepared) { print }
         /^(not )?ok/ { called = 0 }' "$transcript"
}

nothing_passes() {
    vacuous_checks "$1" >"$scratch/vacuous"
    diff /dev/null "$scratch/vacuous"
    grep -q '^not ok' "$transcript"
}

a_vacuous_check_is_found() {
    cat >"$scratch/script" <<'END'
#!/usr/bin/env bash
source tests/support/tap.sh
sound() { "$kiln" | holds .cost; }
vacuous() { [[ $("$kiln") == "$("$kiln")" ]]; }
unrelated() { true; }
check sound
check vacuous
check unrelated
END
    chmod +x "$scratch/script"
    same "$(vacuous_checks "$scratch/script")" 'ok - vacuous'
}

check a_vacuous_check_is_found

# Those that install a command of their own, plant faults or try other tools spend minutes without this one.
while read -r script; do
    check nothing_passes "$script"
done < <(grep -lE '[$]kiln\b|serial/board.sh' tests/*/test_*.sh | grep -vE '^tests/(harness|tools)/|faults' |
    xargs grep -L support/packaging.sh)
