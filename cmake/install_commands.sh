#!/bin/sh
# install_commands.sh [--debian] NAME...
# Prints each package manager's command for those rows of packages.txt, or just Debian's packages.
table=$(dirname "$0")/packages.txt

packages() {
    awk -F ' *[|] *' -v column="$1" -v names=" $names " \
        'index(names, " " $1 " ") && $column != "-" && !seen[$column]++ { printf " %s", $column }' "$table"
}

names=$*
if [ "$1" = --debian ]; then
    packages 2
    exit
fi
echo "  Debian, Ubuntu:  sudo apt-get install$(packages 2)"
echo "  Fedora:          sudo dnf install$(packages 3)"
echo "  conda (no root): conda install -c conda-forge$(packages 4)"
spack=$(packages 5)
[ -z "$spack" ] || echo "  Spack (no root): spack install$spack && spack load$spack"
