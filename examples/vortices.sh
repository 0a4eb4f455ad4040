#!/bin/sh
# sh examples/vortices.sh docs/pictures/vortices.png
set -e
data=$(mktemp -d)
trap 'rm -r "$data"' EXIT
deno run -RW "$(dirname "$0")/wake.ts" "$data"
oogl calc "$data/run.pvd" --time 2.5 --let 'w=mag(curl(U))' |
  oogl contour --field w --value 40 |
  oogl render --field p -o "${1:-vortices.png}"
