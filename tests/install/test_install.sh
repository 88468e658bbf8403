#!/usr/bin/env bash
# Installs from this folder and from the tarball, and uses what was installed from elsewhere.
source tests/support/tap.sh
source tests/support/packaging.sh

sw/scripts/need.sh pkg-config groff-base
cp tests/io/samples/{office4.dat,kite5.tsp} "$scratch"

# A packager stages the files, and the user gets them at another place.
installs_from_here() {
    make install DESTDIR="$scratch/stage" PREFIX=/opt/kiln
    mv "$scratch/stage/opt/kiln" "$scratch/from-here"
}

# The compiler's output is reused, to save minutes; it is linked from the tarball's list of files.
installs_from_the_tarball() {
    unpack_tarball "$scratch/source"
    mkdir "$scratch/source/build"
    cp -a "$BUILD"/{obj,simulators} "$scratch/source/build"
    make -C "$scratch/source" install BUILD=build PREFIX="$scratch/from tarball"
    rm -r "$scratch/source"
}

both_hold_the_same_files() {
    diff <(find "$scratch/from-here" -printf '%P %y %m\n' | sort) \
        <(find "$scratch/from tarball" -printf '%P %y %m\n' | sort)
}

solves_and_cosimulates() {
    cd "$scratch"
    local -x XDG_CACHE_HOME=$cache
    ln -sf "$1/bin/kiln" link
    ./link solve office4.dat --json | holds '.best.cost == 945'
    "$1/bin/kiln" solve kite5.tsp --backend cosim --runs 1 --iterations 200 --json |
        holds '.best.cycles > 0'
    ./link solve office4.dat --backend cosim --preset paper --penalty ub --json |
        holds '.best.cycles > 0'
    test ! -e "$cache"
}

builds_another_simulator_on_first_use() {
    cd "$scratch"
    local -x XDG_CACHE_HOME=$cache
    printf '# vartype=BINARY\n0 0 -3\n1 1 -2\n0 1 4\n' |
        KILN_SIM_CXXFLAGS=-O0 "from tarball/bin/kiln" solve - --backend cosim --config tiny \
            --iterations 100 --json | holds '.best.cost == -3'
    test -n "$(find "$cache" -name tiny.so)"
}

# compile_example OUTPUT COMPILER LIBRARY-FLAG...
compile_example() {
    local flags
    read -ra flags < <(pkg-config --cflags kiln)
    "$2" -Wall -Wextra -Werror "${flags[@]}" example.c "${@:3}" -o "$1"
}

the_manuals_example_runs() {
    local libraries
    cd "$scratch"
    # shellcheck disable=SC2016  # these are Markdown's fences
    sed -n '/^```c$/,/^```$/{//!p}' from-here/share/doc/kiln/docs/library.md >example.c
    export PKG_CONFIG_PATH=$PWD/from-here/lib/pkgconfig

    read -ra libraries < <(pkg-config --libs kiln)
    compile_example dynamic cc "${libraries[@]}"
    test "$(LD_LIBRARY_PATH=from-here/lib ./dynamic office4.dat)" = 'cost 945'

    read -ra libraries < <(pkg-config --static --libs kiln)
    compile_example static c++ "${libraries[@]/#-lkiln/-l:libkiln.a}"
    test "$(./static office4.dat)" = 'cost 945'
    fails_with 1 'cannot read none.dat' ./static none.dat
}

the_library_exports_just_what_the_headers_declare() {
    cd "$scratch/from-here"
    diff <(nm -D --defined-only lib/libkiln.so | awk '{ print $3 }' | sort) \
        <(cat include/kiln/*.h | grep -zoP '\nKILN_API[^(]*\Kkiln_\w+(?=\()' | tr '\0' '\n' | sort)
}

the_man_page_is_sound() {
    local page=$scratch/from-here/share/man/man1/kiln.1
    test -z "$(groff -man -ww -z "$page" 2>&1)"
    fails_with 0 '--weight-bits B' groff -man -Tascii -P-cbou "$page"
}

uninstall_leaves_no_file() {
    make uninstall PREFIX="$scratch/from tarball"
    test -z "$(find "$scratch/from tarball" ! -type d)"
}

check installs_from_here
check installs_from_the_tarball
check both_hold_the_same_files
check solves_and_cosimulates from-here
check solves_and_cosimulates 'from tarball'
check builds_another_simulator_on_first_use
check the_manuals_example_runs
check the_library_exports_just_what_the_headers_declare
check the_man_page_is_sound
check uninstall_leaves_no_file
