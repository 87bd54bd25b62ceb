#!/bin/sh
# Times singflow.lib beside parallel.lib in one Singular session, and trivial calls on one worker.
# Usage: benches/prompt.sh [SINGFLOW]    (default: target/release/singflow)
set -eu
here=$(dirname "$0")
singflow=${1:-$here/../target/release/singflow}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

SINGULARPATH=$(XDG_DATA_HOME=$scratch "$singflow" lib-dir) \
    "${SINGFLOW_SINGULAR:-Singular}" -q -t --no-rc "$here/prompt.sing" </dev/null

echo
echo "20000 trivial calls on one worker:"
"$singflow" run "$here/trivial-calls.xpnet" --put count=20000L -j 1 --json
