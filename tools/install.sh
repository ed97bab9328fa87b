#!/bin/sh
# Install those of the named Debian packages that are absent.
set -eu

if ! command -v apt-get >/dev/null; then
    echo "This set-up is for Debian. Elsewhere, install the equivalents of: $*" >&2
    exit 1
fi

missing=""
for package; do
    # A virtual package counts as installed when one of its providers is.
    dpkg-query --show --showformat '${db:Status-Status} ${Package}, ${Provides},\n' |
        grep -Eq "^installed( .*)? $package(,| \()" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo
apt="$as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600"
$apt update || echo "Some package lists could not be updated. Trying with the rest." >&2
$apt install --yes --no-install-recommends $missing
