#!/usr/bin/env bash
# Installs the Python package from a wheel and from a git URL, and tests what was installed.
source tests/support/tap.sh
source tests/support/packaging.sh

sw/scripts/need.sh git
sw/scripts/venv.sh "$BUILD/venv/python" tests/python/requirements.txt
python=$(realpath -s "$BUILD/venv/python/bin/python")

# install_into FOLDER SOURCE
install_into() {
    "$python" -m pip install --quiet --disable-pip-version-check --no-deps \
        --target "$scratch/$1" "$2"
}

# passes FOLDER TEST...: with no simulator but those that the package carries.
passes() {
    KILN=$kiln PYTHONPATH=$scratch/$1 XDG_CACHE_HOME=$cache \
        "$python" tests/python/test_package.py "${@:2}"
    test ! -e "$cache"
}

passes_with_other_packages() {
    KILN=$kiln PYTHONPATH=$scratch/wheel "$python" tests/python/test_writers.py
}

installs_from_a_wheel() {
    make wheel
    install_into wheel "$BUILD"/wheel/*.whl
}

# This compiles all of the library again, so it does not optimise.
installs_from_a_git_url() {
    local repository=$scratch/repository
    unpack_tarball "$repository"
    git -C "$repository" init --quiet
    git -C "$repository" add .
    git -C "$repository" -c user.name=test -c user.email= commit --quiet --message test
    BUILD=build CFLAGS=-O0 install_into git "git+file://$repository#subdirectory=sw/python"
    diff -r -x __pycache__ -x lib "$scratch"/{wheel,git}/kiln
}

check installs_from_a_wheel
for tests in DimodChecks Sampler Hints Constraints Manual WithFiles; do
    check passes wheel $tests
done
check passes_with_other_packages
check installs_from_a_git_url
check passes git Sampler.test_ground_states_are_found_under_any_labels
