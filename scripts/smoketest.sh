#!/bin/sh
# Runs the archive's binary on the bundled examples. In the archive, this file stands beside `weald`.
set -eu
here=$(dirname "$0")
witnesses=$(mktemp -d)
trap 'rm -rf "$witnesses"' EXIT

expect() {
    verdict=$("$here/weald" --witness-dir "$witnesses" "$here/examples/$1" | tail -n 1)
    echo "$1: $verdict"
    [ "$verdict" = "$2" ] || { echo "expected $2" >&2; exit 1; }
}

"$here/weald" --version
expect doubly-linked-list.yml TRUE
expect leak.yml 'FALSE(valid-memtrack)'
expect use-after-free.yml 'FALSE(valid-deref)'
[ -s "$witnesses/witness.graphml" ] && [ -s "$witnesses/witness.yml" ]
