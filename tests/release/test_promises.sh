#!/usr/bin/env bash
# What was written for Kiln 1.0.0, or by it, still works. test_answers.sh holds most of the JSON keys.
# shellcheck disable=SC2016  # jq's variables
source tests/support/tap.sh

release=tests/release stored=tests/release/stored samples=tests/io/samples
"$release/problems.sh" "$scratch"

# With no file named, an option that is understood leads to the command's usage.
options_are_understood() {
    local option choice
    for option in $(sed -n "s/^$1 //p" $release/options.txt | xargs); do
        case $option in
        *=) fails_with 2 'needs a value' "$kiln" "$1" "${option%=}" ;;
        *=*) for choice in $(tr '|' ' ' <<<"${option#*=}"); do
            fails_with 2 "usage: kiln $1" "$kiln" "$1" "${option%=*}" "$choice"
        done ;;
        *) fails_with 2 "usage: kiln $1" "$kiln" "$1" "$option" ;;
        esac
    done
    [[ -n $option ]]
}

functions_layouts_and_registers_are_kept() {
    "${CC:-cc}" -std=c11 -Werror -Iinclude $release/interface.c "$BUILD/libkiln.so" -o "$scratch/program"
    readelf --dynamic "$scratch/program" | grep -F '[libkiln.so.1]'
    LD_LIBRARY_PATH=$BUILD "$scratch/program"
}

# Name, engine, size, and the bits of a coupling, bias, field and energy.
configurations_keep_their_arithmetic() {
    awk -F '[(", ]+' '/^CONFIG/ { print $2, $3, $4, $6, $7, $8, $9 }' rtl/configs.def >"$scratch/configs"
    diff /dev/null <(grep -vxFf "$scratch/configs" $release/configurations.txt)
}

times_and_scores_keep_their_keys() {
    "$kiln" solve $samples/four.qubo --json | holds '.seconds >= .solver_seconds and .solver_seconds > 0'
    "$kiln" check $samples/office4.{dat,sln} --optimum 945 --json |
        holds '[.feasible, .cost, .stated_cost, .inverted, .optimum, .beats_optimum]
            == [true, 1165, 1165, false, 945, false]'
}

the_papers_results_keep_their_keys() {
    "$kiln" paper "$shared/data" --instances had12 --runs 1 --json | holds '
        .format == 1 and .runs == 1 and .planned_cells == (.cells | length)
        and ["instance", "optimum", "method", "t0_factor", "cooling", "settings", "runs", "feasible", "arpd",
             "alpha", "costs", "quantisation", "published_alpha", "published_arpd", "published_feasible"]
            - (.cells[0] | keys) == []'
}

an_image_is_written_as_it_was() {
    "$kiln" quantise $samples/office4.dat --penalty moc --weight-bits 8 -o "$scratch/image.hex"
    cmp $stored/office4.hex "$scratch/image.hex"
}

# study FILE OPTION...: on a copy of the cells that the release stored.
study() {
    cp -r $stored/cells "$scratch"
    "$kiln" compare "$scratch/$1" --widths 6 --cells "$scratch/cells" "${@:2}"
}

stored_cells_are_reused() {
    same "$(study "$@" --list | cut -f 2 | sort -u)" 'done'
}

results_are_as_they_were() {
    local options=(symmetric7.dat --methods "moc,auto" --sweep 0 --runs 4 --stored)
    study "${options[@]}" --json >"$scratch/results.json"
    jq --null-input --raw-output --slurpfile recorded $stored/results.json \
        --slurpfile now "$scratch/results.json" --from-file $release/differences.jq | diff /dev/null -

    # New columns may follow the old ones.
    study "${options[@]}" --csv | cut -d , -f "1-$(awk -F , '{ print NF; exit }' $stored/results.csv)" |
        diff $stored/results.csv -
}

for command in solve penalty quantise compare paper check convert; do
    check options_are_understood $command
done
check functions_layouts_and_registers_are_kept
check configurations_keep_their_arithmetic
check times_and_scores_keep_their_keys
check_shared the_papers_results_keep_their_keys
check an_image_is_written_as_it_was
check stored_cells_are_reused symmetric7.dat --methods moc,auto --sweep 0 --runs 4
check stored_cells_are_reused cities10.tsp --methods mqc --sweep 0 --runs 4
check stored_cells_are_reused choose24.npz --methods vlm --sweep 0 --runs 4
check stored_cells_are_reused sparse200.coo --runs 2 --iterations 500
check results_are_as_they_were
