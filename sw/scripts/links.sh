#!/usr/bin/env bash
# Usage: links.sh PAGE...
# Fails if a Markdown link leads to a file or a heading that does not exist.
set -uo pipefail

anchors() {
    sed -n 's/^##* //p' "$1" | tr '[:upper:]' '[:lower:]' | tr -cd 'a-z0-9 _\n-' | tr ' ' -
}

status=0
for page in "$@"; do
    while IFS=: read -r line link; do
        link=${link#](} link=${link%)}
        file=${link%%#*}
        target=$(dirname "$page")/${file:-$(basename "$page")}
        if [[ ! -e $target ]] || { [[ $link == *#* ]] && ! grep -qxF -- "${link#*#}" <(anchors "$target"); }; then
            echo "$page:$line: the link to $link leads nowhere"
            status=1
        fi
    done < <(grep -noE '\]\([^):]+\)' "$page")
done
exit "$status"
