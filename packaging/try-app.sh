#!/bin/sh
# Runs a copy of the bundle with an empty environment and no Python on its path: every method and
# format on the command line, then the window on a virtual screen.
set -eu

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
running=""
trap 'kill $running 2>/dev/null; wait; rm -rf "$scratch"' EXIT
cp -a "$checkout/dist/darkroom" "$scratch/my app"
cd "$scratch"
cp "my app/_internal/skimage/data/rocket.jpg" "my app/_internal/skimage/data/coffee.png" .

darkroom() {
    env -i HOME="$scratch" PATH=/nowhere HF_HUB_OFFLINE=1 "$scratch/my app/darkroom" "$@"
}

echo '{"zones": {"enabled": true}, "stylize": {"amount": 0.5},
    "regions": [{"select": "sky", "tint": 0.2}, {"exposure": -1, "strokes": [{"points": [[0.2, 0.1], [0.4, 0.1]]}]}]}' >edit.json
for format in jpg png tif webp avif jxl exr; do
    darkroom export rocket.jpg --edit edit.json --look coffee.png --palette forest -o "out.$format"
    darkroom info "out.$format" | grep -q '640 x 427'
done

echo '{"regions": [{"exposure": 1, "strokes": [{"brush": "thing", "points": [[0.5, 0.6]]}]}],
    "remove": {"strokes": [{"brush": "thing", "points": [[0.31, 0.7]]}]}}' >thing.json
darkroom export rocket.jpg --edit thing.json --match coffee.png -o matched.jpg
darkroom export rocket.jpg --match coffee.png -o unselected.jpg
if cmp -s matched.jpg unselected.jpg; then exit 1; fi
darkroom merge --focus out.png out.tif -o merged.tif
test -f "my app/_internal/darkroom/resources/guide/README.md"

Xvfb -displayfd 1 -screen 0 1366x768x24 -nolisten tcp -noreset >display &
running=$!
until [ -s display ]; do sleep 0.1; done
DISPLAY=":$(cat display)"
export DISPLAY
env -i HOME="$scratch" PATH=/nowhere DISPLAY="$DISPLAY" "$scratch/my app/darkroom" rocket.jpg &
running="$! $running"
timeout 60 xdotool search --sync --onlyvisible --name rocket.jpg >/dev/null
xdotool sleep 1 mousemove 300 150 mousedown 1 mousemove 400 150 mouseup 1 sleep 2
grep -q '"points"' rocket.jpg.darkroom.json

XDG_DATA_HOME="$scratch/data" sh "my app/install.sh" >/dev/null
grep -qF "$scratch/my app/darkroom" data/applications/darkroom.desktop
echo "The bundle exports, opens its window and installs its menu entry."
