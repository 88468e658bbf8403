#!/usr/bin/env bash
# kiln check and kiln convert, on files as people save them and on the public benchmarks.
source tests/support/tap.sh
samples=tests/io/samples
data=$shared/data

# cost_is COST ARGUMENT...
cost_is() {
    test "$("$kiln" check "${@:2}" | cut -d, -f1,2)" = "feasible, cost $1"
}

utf16() { iconv -f UTF-8 -t UTF-16; }
utf16_unmarked() { iconv -f UTF-8 -t UTF-16BE; }
utf32() { iconv -f UTF-8 -t UTF-32; }
marked() { printf '\xEF\xBB\xBF' && cat; }
crlf() { sed 's/$/\r/'; }
cr() { tr '\n' '\r'; }
tabs() { sed 's/ /\t/g; s/.*/ &\t\n/'; }
typeset_signs() { sed 's/ /\xC2\xA0/g; s/-/\xE2\x88\x92/g'; }
lower_case() { tr '[:upper:]' '[:lower:]'; }
signed_off() { cat && printf 'Best wishes\n2024-01-02 09:30\n'; }
gzipped_utf16() { crlf | utf16 | gzip; }

saved_as() {
    local problem solution cost
    while read -r problem solution cost; do
        "$1" <"$samples/$problem" >"$scratch/$problem"
        "$1" <"$samples/$solution" >"$scratch/$solution"
        cost_is "$cost" "$scratch/$problem" "$scratch/$solution"
    done <<END
office4.dat office4.sln 1165
kite5.tsp kite5.tour 2502
four.qubo four.bits 1002.25
four.coo four.bits -5.6
four.sparse four.bits -10
four.mqlib four.bits 9
four.gset four.bits 6
four.qs four.bits 47
four.mtx four.bits -10
four.dimacs four.bits 3
four.csv four.bits -10.5
END
}

standard_input_and_gz_names_work() {
    gzip <$samples/kite5.tsp | cost_is 2502 - $samples/kite5.tour
    cost_is 2502 $samples/kite5.tsp - <$samples/kite5.tour
    cost_is 6 - $samples/four.bits --format gset <$samples/four.gset
    gzip <$samples/four.sparse >"$scratch/four.SPARSE.gz"
    cost_is -10 "$scratch/four.SPARSE.gz" $samples/four.bits
    "$kiln" convert $samples/office4.dat -o - --to npz | cost_is 1165 - $samples/office4.sln
}

unreadable_input_is_refused() {
    local check=("$kiln" check "$scratch/bad" "$samples/four.bits")
    fails_with 2 'cannot read .*bad: No such file' "${check[@]}"
    fails_with 2 'cannot read .*: Is a directory' "$kiln" check "$scratch" $samples/four.bits
    gzip <$samples/kite5.tsp | head -c 60 >"$scratch/bad"
    fails_with 2 'gzip data is truncated' "${check[@]}"
    utf16 <$samples/kite5.tsp | head -c 51 >"$scratch/bad"
    fails_with 2 'bad:2: truncated or damaged UTF-16' "${check[@]}"
    printf '4\n\n1 2\0\0\0' >"$scratch/bad"
    fails_with 2 'bad:3: a NUL byte' "${check[@]}"
    fails_with 2 'a solution, not a problem' "$kiln" check $samples/office4.{sln,dat}
    fails_with 2 "'nl' is none of" "${check[@]}" --format nl
}

huge_input_is_refused() {
    truncate -s 2G "$scratch/huge.dat"
    fails_with 2 'limit of 1024 MiB' "$kiln" check "$scratch/huge.dat" $samples/four.bits
    head -c 20M /dev/zero | gzip >"$scratch/bomb.gz"
    fails_with 2 'inflates to over' "$kiln" check "$scratch/bomb.gz" $samples/four.bits
    fails_with 2 'inflates to over' "$kiln" check <(cat "$scratch/bomb.gz") $samples/four.bits
}

an_infeasible_answer_has_status_1() {
    fails_with 1 '"feasible":\s*false' "$kiln" check --json $samples/office4.dat <(echo 1 1 2 3)
    fails_with 1 'city 5 is missing' "$kiln" check $samples/kite5.tsp <(echo 1 2 3 4 4)
}

beating_the_optimum_is_flagged() {
    fails_with 0 'better than the stated optimum' \
        "$kiln" check $samples/four.gset $samples/four.bits --optimum 5
    "$kiln" check $samples/four.gset $samples/four.bits --optimum 7 --json |
        holds '.feasible and .cost == 6 and .beats_optimum == false'
}

conversion_keeps_the_cost() {
    local format
    for format in npz qubo coo; do
        "$kiln" convert $samples/four.coo -o "$scratch/out.$format"
        cost_is -5.6 "$scratch/out.$format" $samples/four.bits
        fails_with 0 'change sign' "$kiln" convert $samples/four.gset -o "$scratch/out.$format"
        cost_is -6 "$scratch/out.$format" $samples/four.bits
        "$kiln" convert $samples/office4.dat --penalty 1000.5 -o "$scratch/out.$format"
        cost_is 1165 "$scratch/out.$format" <(echo 0100001000011000)
        cost_is 8004 "$scratch/out.$format" <(echo 0000000000000000)
    done
}

conversion_says_what_it_needs() {
    local convert=("$kiln" convert "$samples/office4.dat")
    fails_with 2 'give the weight a with --penalty' "${convert[@]}" -o "$scratch/new.qubo"
    fails_with 2 'give --to' "${convert[@]}" -o "$scratch/new.txt"
    fails_with 2 'overflow' "${convert[@]}" -o "$scratch/new.coo" --penalty 1e30
    fails_with 2 'needs -o' "${convert[@]}"
    test -z "$(find "$scratch" -name 'new.*')"
    fails_with 0 'no constant term, so [0-9]+ is kept' \
        "${convert[@]}" -o "$scratch/moc.qubo" --penalty MOC
}

small_numbers_are_written_without_exponents() {
    printf '# vartype=BINARY\n0 1 1.25e-7\n' | "$kiln" convert - -o - --to coo |
        grep -x '0 1 0.000000125'
}

solve_writes_what_check_reads() {
    local problem cost
    for problem in office4.dat kite5.tsp ring4.atsp four.coo four.json four.csv sites5.csv; do
        cost=$("$kiln" solve "$samples/$problem" --preset paper --runs 8 --json \
            -o "$scratch/answer" | value .best.cost)
        cost_is "$cost" "$samples/$problem" "$scratch/answer"
    done
}

# A limit on file size fails a write as a full disk does.
a_failed_write_loses_nothing() {
    local folder=$scratch/full format
    mkdir "$folder"
    for format in npz coo; do
        echo old >"$folder/out.$format"
        (
            trap '' XFSZ
            ulimit -f 0
            fails_with 2 "cannot write .*out.$format" \
                "$kiln" convert $samples/four.coo -o "$folder/out.$format"
        )
        test "$(cat "$folder/out.$format")" = old
    done
    test "$(find "$folder" -type f | wc -l)" = 2
    fails_with 2 'No such file' "$kiln" convert $samples/four.coo -o "$folder/none/out.coo"
}

# A limit on file size ends the process with a signal, at a known point in the write.
a_killed_write_leaves_no_file() {
    local folder=$scratch/killed status=0
    mkdir "$folder"
    echo old >"$folder/out.coo"
    (
        ulimit -f 0 -c 0
        exec env --default-signal=XFSZ "$kiln" convert $samples/four.coo -o "$folder/out.coo" 2>/dev/null
    ) || status=$?
    same "$(kill -l $status)" XFSZ
    same "$(ls -A "$folder") $(cat "$folder/out.coo")" 'out.coo old'
}

# The file is a pipe, so the signal comes during the read. A read that went on would fail with 2.
a_signal_stops_a_read() {
    local status=0
    mkfifo "$scratch/endless"
    env --default-signal=INT "$kiln" solve "$scratch/endless" &
    # Opening the pipe waits for the reader, which may never come.
    timeout 10 bash -c "exec 3>'$scratch/endless'; kill -INT $!"
    wait $! || status=$?
    same $status 130
}

labels_come_back_in_the_answer() {
    "$kiln" solve $samples/four.csv --json | holds '.best.values == {pump: 1, valve: 0, fan: 1, lamp: 1}'
    "$kiln" solve $samples/roads4.csv --format distances --json |
        holds '.best | .cost == 17.25 and .labels[0] == "Mill" and .labels[2] == "Köln"'
    fails_with 0 'labels +Mill -> (Old Quay -> Köln|Ford -> Depot)' "$kiln" solve $samples/sites5.csv
}

a_file_name_cannot_turn_text_round() {
    local name=$'a\xE2\x80\xAEb.coo'
    cp $samples/four.coo "$scratch/$name"
    fails_with 0 'problem +a\?+b' "$kiln" solve "$scratch/$name"
    fails_with 2 'cannot read a\?+b' "$kiln" solve "$name"
}

links_and_modes_survive_a_rewrite() {
    install -m 600 /dev/null "$scratch/private.coo"
    ln -s private.coo "$scratch/link.coo"
    "$kiln" convert $samples/four.coo -o "$scratch/link.coo"
    test -L "$scratch/link.coo" -a -s "$scratch/private.coo"
    test "$(stat -c %a "$scratch/private.coo")" = 600
}

# a_pipe_is_written_in_place NAME. The shell holds both ends open, so that no fault can hang the test.
a_pipe_is_written_in_place() {
    local folder line
    folder=$(mktemp -dp "$scratch")
    mkfifo -m 640 "$folder/pipe"
    ln -s pipe "$folder/link"
    exec 3<>"$folder/pipe"
    "$kiln" convert $samples/four.coo -o "$folder/$1" --to coo
    test "$(stat -c '%F %a' "$folder/pipe")" = 'fifo 640' -a -L "$folder/link"
    read -rt 10 -u 3 line
    test "$line" = '# vartype=BINARY'
}

broken_links_and_folders_are_left_alone() {
    local name
    ln -s nowhere "$scratch/broken.coo"
    ln -s loop.coo "$scratch/loop.coo"
    for name in broken.coo loop.coo; do
        fails_with 2 'leads to no file' "$kiln" convert $samples/four.coo -o "$scratch/$name"
        test -L "$scratch/$name"
    done
    mkdir "$scratch/folder.coo"
    fails_with 2 'Is a directory' "$kiln" convert $samples/four.coo -o "$scratch/folder.coo"
}

published_solutions_reach_the_known_optima() {
    local solution name problem
    for solution in "$data"/qaplib/*.sln "$data"/tsplib/*.tour; do
        name=$(basename "$solution")
        name=${name%%.*}
        problem=$(find "$data" -name "$name.dat" -o -name "$name.qap" -o -name "$name.tsp")
        cost_is "$(grep "^$name," "$data/best_known.csv" | cut -d, -f3)" "$problem" "$solution"
    done
}

published_quirks_are_told() {
    fails_with 0 'read inverted' "$kiln" check "$data"/qaplib/kra30b.{dat,sln}
    fails_with 0 'states 88900, but it evaluates to 88700' "$kiln" check "$data"/qaplib/kra32.{dat,sln}
    fails_with 0 "G1.txt:1: ignored the text 'J'" \
        "$kiln" convert "$data/maxcut/G1.txt" --format gset -o "$scratch/G1.coo"
    cost_is 1652 "$data/npz/had12.npz" "$data/qaplib/had12.sln"
}

for way in utf16 utf16_unmarked utf32 marked crlf cr tabs typeset_signs lower_case signed_off \
    gzipped_utf16; do
    check saved_as $way
done
check standard_input_and_gz_names_work
check unreadable_input_is_refused
check huge_input_is_refused
check an_infeasible_answer_has_status_1
check beating_the_optimum_is_flagged
check conversion_keeps_the_cost
check conversion_says_what_it_needs
check small_numbers_are_written_without_exponents
check solve_writes_what_check_reads
check a_failed_write_loses_nothing
check a_killed_write_leaves_no_file
check a_signal_stops_a_read
check labels_come_back_in_the_answer
check a_file_name_cannot_turn_text_round
check links_and_modes_survive_a_rewrite
check a_pipe_is_written_in_place pipe
check a_pipe_is_written_in_place link
check broken_links_and_folders_are_left_alone
check_shared published_solutions_reach_the_known_optima
check_shared published_quirks_are_told
