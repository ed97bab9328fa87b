#!/bin/sh
# Make or update the virtual environment. Usage, from the checkout: venv.sh FOLDER [REQUIREMENT...]
set -eu
venv=$1
shift

link() {
    [ "$(readlink "$2")" = "$1" ] || ln -sfn "$1" "$2"
}

# PyQGIS belongs to the system's Python, which need not be the first on PATH.
[ -x "$venv/bin/pip" ] || /usr/bin/python3 -m venv --system-site-packages "$venv"
venv=$(cd "$venv" && pwd -P)

# The checkout is the package, under any name. It stays off sys.path, where its processing/
# would hide QGIS's module.
mkdir -p "$venv/src" "$venv/share"
link "$(pwd -P)" "$venv/src/gasloss"
link "$(pwd -P)/tests/support" "$venv/src/support"
for site in "$venv"/lib/python3*/site-packages; do
    echo "$venv/src" >"$site/gasloss.pth"
done

# Debian's pyproj looks for its data under sys.prefix.
link /usr/share/proj "$venv/share/proj"

# Both sh and Python read the second line, since a #! line can't hold a path with spaces.
cat >"$venv/bin/gasloss" <<SCRIPT
#!/bin/sh
'''exec' "$venv/bin/python" "\$0" "\$@" #'''
import sys

from gasloss.cli import main

if __name__ == "__main__":
    sys.exit(main())
SCRIPT
chmod +x "$venv/bin/gasloss"

if [ $# -gt 0 ] && [ "$*" != "$(cat "$venv/requirements" 2>/dev/null)" ]; then
    "$venv/bin/pip" install --quiet "$@"
    echo "$*" >"$venv/requirements"
fi
