#!/bin/sh
# Installs Darkroom outside the checkout, from a wheel and from a git URL, and runs the main job,
# a click, a removal and a Match. It needs `darkroom setup` to have fetched the networks.
set -eu

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export XDG_DATA_HOME="$scratch/data" NUMBA_CACHE_DIR="$scratch/kernels"

echo '{"regions": [{"exposure": 1, "strokes": [{"brush": "thing", "points": [[0.5, 0.6]]}]}],
    "remove": {"strokes": [{"brush": "thing", "points": [[0.31, 0.7]]}]}}' >edit.json

main_job() {
    venv/bin/python -m darkroom.cli.demo before-and-after.jpg
    venv/bin/darkroom export data/darkroom/samples/rocket.jpg --palette golden-hour -o out.tif --overwrite
    venv/bin/darkroom info out.tif
    venv/bin/darkroom export data/darkroom/samples/rocket.jpg --edit edit.json --match out.tif -o edited.jpg --overwrite
    test -f venv/lib/python*/site-packages/darkroom/resources/guide/images/portrait.jpg
}

"$checkout/.venv/bin/python" -m build --wheel --outdir . "$checkout" >/dev/null
"$checkout/.venv/bin/python" -m venv venv
venv/bin/python -m pip install --quiet ./*.whl
main_job
venv/bin/python -m pip install --quiet --force-reinstall --no-deps "git+file://$checkout"
main_job
