#!/bin/sh
# Adds the bundle that this file lies in to the desktop's menu, and to "Open with" for photos.
set -eu

bundle=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp "$bundle/darkroom.svg" "$data/icons/hicolor/scalable/apps/"
# A desktop entry escapes these characters twice over, and doubles a percent sign.
program=$(printf '%s/darkroom' "$bundle" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
{
    grep -v '^Exec=' "$bundle/darkroom.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} >"$data/applications/darkroom.desktop"
if command -v update-desktop-database >/dev/null; then
    update-desktop-database "$data/applications"
fi
echo "Darkroom is in the menu. To take it out, delete $data/applications/darkroom.desktop"
