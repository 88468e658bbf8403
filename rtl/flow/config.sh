#!/usr/bin/env bash
# Usage: config.sh CONFIG [KEY | --tag | --defines | --parameters | --spram]
# CONFIG is a name from rtl/configs.def, a file (docs/hardware.md has the format), or a file's tag.
# Prints it as a file; or else one value; its tag, which holds all of a file's parameters; the macros
# that give them to the RTL; or its parameters as NAME VALUE lines; or yes if its couplings fit
# the four SPRAMs of an iCE40 UP5K. kiln_top checks the values.
set -euo pipefail
export LC_ALL=C

config=$1 wanted=${2:-}
rtl=${KILN_RTL:-$(dirname "$0")/..}
parameters=(engine size lanes weight_bits bias_bits field_bits energy_bits latency replicas rows)
declare -A values=([replicas]=1 [rows]=0 [mhz]=0) given=() engine_numbers=()
engine_names=()

fail() { echo "$*" >&2 && exit 2; }

while IFS='(), "' read -r _ _ number name _; do
    engine_numbers[$name]=$number engine_names[number]=$name
done < <(grep ^ENGINE "$rtl/engines.def" | tr -d '"')

set_in_order() {
    local index=0 value
    for value; do values[${parameters[index++]}]=$value; done
}

read_row() {
    local fields key value
    IFS=', ' read -ra fields < <(grep -F "CONFIG(\"$config\"," "$rtl/configs.def")
    set_in_order "${engine_numbers[${fields[1],,}]}" "${fields[@]:2:7}"
    while IFS=', )' read -r _ key value; do
        values[${key,,}]=$value
    done < <(grep -F "SETTING(\"$config\"," "$rtl/configs.def")
}

# take_setting PLACE KEY VALUE
take_setting() {
    local place=$1 key=$2 value=$3
    if [[ ! -v given[format] ]]; then
        [[ $key == format ]] || fail "$place: a configuration begins with 'format = 1'"
        [[ $value == 1 ]] || fail "$place: this is format $value, and this Kiln reads format 1"
    elif [[ " ${parameters[*]} mhz " != *" $key "* ]]; then
        fail "$place: there is no setting '$key'"
    elif [[ -v given[$key] ]]; then
        fail "$place: $key is set twice"
    elif [[ $key == engine ]]; then
        values[engine]=${engine_numbers[$value]:-}
        [[ ${values[engine]} ]] || fail "$place: the engine must be one of ${engine_names[*]}, not '$value'"
    elif [[ $value =~ ^[0-9]{1,6}$ ]]; then
        values[$key]=$((10#$value))
    else
        fail "$place: $key must be a whole number below a million, not '$value'"
    fi
    given[$key]=1
}

read_file() {
    local line number=0 key
    while IFS= read -r line || [[ $line ]]; do
        line=${line%%#*} number=$((number + 1))
        [[ $line == *[![:space:]]* ]] || continue
        [[ $line =~ ^[[:space:]]*([a-z_]+)[[:space:]]*=[[:space:]]*([a-z0-9_.+-]+)[[:space:]]*$ ]] ||
            fail "$config:$number: expected a line like 'size = 256'"
        take_setting "$config:$number" "${BASH_REMATCH[@]:1}"
    done <"$config"
    for key in "${parameters[@]}"; do
        [[ -v values[$key] ]] || fail "$config does not set $key"
    done
}

named=false
if grep -qF "CONFIG(\"$config\"," "$rtl/configs.def"; then
    named=true
    read_row
elif [[ $config =~ ^file(-[0-9]+){10}$ ]]; then
    IFS=- read -ra numbers <<<"${config#file-}"
    set_in_order "${numbers[@]}"
elif [[ -f $config ]]; then
    read_file
else
    fail "there is no file and no configuration named '$config'; there are" \
        "$(grep ^CONFIG "$rtl/configs.def" | cut -d '"' -f 2 | xargs)"
fi

case $wanted in
--tag)
    $named && echo "$config" && exit
    echo "file$(for key in "${parameters[@]}"; do printf -- '-%s' "${values[$key]}"; done)"
    ;;
--defines)
    $named && exit
    for key in "${parameters[@]}"; do echo "-DKILN_FILE_${key^^}=${values[$key]}"; done
    ;;
--parameters)
    for key in "${parameters[@]}"; do echo "${key^^} ${values[$key]}"; done
    ;;
--spram)
    [[ ${engine_names[${values[engine]}]} =~ flip|constrained ]] && ((values[lanes] > 0)) || exit 0
    depth=$((values[size] * ((values[size] - 1) / values[lanes] + 1)))
    if ((values[lanes] * ((values[weight_bits] + 15) / 16) * ((depth + 16383) / 16384) <= 4)); then echo yes; fi
    ;;
'')
    printf 'format = 1\nengine = %s\n' "${engine_names[${values[engine]}]}"
    for key in "${parameters[@]:1}" mhz; do echo "$key = ${values[$key]}"; done
    ;;
engine) echo "${engine_names[${values[engine]}]}" ;;
*) echo "${values[$wanted]}" ;;
esac
