# For ./dev: finds out what a command lacks, and installs it or says how. Names are rows of cmake/packages.txt.
# shellcheck shell=bash

venv=$PWD/build-venv
python=${PYTHON:-python3}

say() { echo "dev: $*" >&2; }
has() { command -v "$1" >/dev/null; }

# Sets as_root. A cluster reports those who try sudo without the right to it, so it is tried only where it may work.
can_install() {
    as_root=()
    has apt-get || return
    [[ -z ${CONDA_PREFIX:-} || $(command -v "$CXX") != "$CONDA_PREFIX"/* ]] || return
    ((EUID != 0)) || return 0
    as_root=(sudo)
    has sudo && { id -nG | grep -qwE 'sudo|admin|wheel' || sudo -n true 2>/dev/null; }
}

apt_install() {
    can_install || return
    say "installing $*"
    "${as_root[@]}" apt-get update -qq || true # One dead source does not spoil the others.
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

install_rows() {
    local packages
    read -ra packages <<<"$(sh cmake/install_commands.sh --debian "$@")"
    apt_install "${packages[@]}"
}

provide() {
    (($#)) || return 0
    install_rows "$@" && return
    has "$CXX" || say "there is no $CXX on the PATH; CXX names the C++20 compiler, which is GCC 11, clang 14 or later"
    say "missing: $*. On a cluster, try \`module load\`; otherwise one of these installs that:"
    sh cmake/install_commands.sh "$@" >&2
    exit 1
}

# Prints those of some Debian packages that are not installed.
not_installed() {
    local package
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || echo "$package"
    done
}

# For what is made or tested with Debian's own tools. The arguments are its packages.
need_debian() {
    has dpkg-query || { say "this needs Debian or Ubuntu; docs/install.md has the other routes" && exit 1; }
    local missing
    mapfile -t missing < <(not_installed "$@")
    ((${#missing[@]} == 0)) || apt_install "${missing[@]}" ||
        { say "some packages are missing: sudo apt-get install ${missing[*]}" && exit 1; }
}

newest_clang() { command -v clang++-19 || command -v clang++; }

has_new_clang() {
    local clang
    clang=$(newest_clang) && (($("$clang" -dumpversion | cut -d. -f1) >= 19)) &&
        compgen -G "$("$clang" -print-resource-dir)/lib/*/libclang_rt.fuzzer*" >/dev/null
}

is_there() {
    case $1 in
    C++20) has "$CXX" ;;
    CMake) has cmake ;;
    Ninja) has ninja || has make ;;
    Python) "$python" -c 'import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null ;;
    clang) has_new_clang ;;
    clang-tools) has clang-format && has clang-tidy ;;
    CDO) has cdo ;;
    NCO) has ncks ;;
    time) [[ -x /usr/bin/time ]] ;;
    *) has "$1" ;;
    esac
}

# Installs nothing if all these programs are there.
need() {
    local name missing=()
    for name in "$@"; do
        is_there "$name" || missing+=("$name")
    done
    provide "${missing[@]}"
}

# Each group is a file tools/requirements-GROUP.txt.
need_python() {
    need Python
    [[ -x $venv/bin/pip ]] || "$python" -m venv "$venv"
    local group
    for group in "$@"; do
        if ! cmp -s "tools/requirements-$group.txt" "$venv/$group.txt"; then
            say "installing tools/requirements-$group.txt into build-venv"
            "$venv/bin/pip" install -q --disable-pip-version-check --no-compile -r "tools/requirements-$group.txt"
            cp "tools/requirements-$group.txt" "$venv/$group.txt"
        fi
    done
}

# Prints CMake's option for these architectures and those of this machine's GPUs.
for_gpus() {
    local own
    own=$(nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null | tr -d . | awk '/^[0-9]+$/ && $1 >= 75' || true)
    echo "-DCMAKE_CUDA_ARCHITECTURES=${CUDAARCHS:-$(printf '%s\n' "$@" "$own" | grep . | sort -Vu | paste -sd ';')}"
}

# setting FOLDER NAME. From CMake's cache; empty if the folder has none.
setting() { sed -n "s/^$2:[A-Z]*=//p" "$1/CMakeCache.txt" 2>/dev/null || true; }

run_cmake() {
    local folder=$1 launcher generator further
    read -ra further <<<"${CMAKE_ARGS:-}"
    launcher=$(command -v ccache || true)
    export CMAKE_{C,CXX,CUDA}_COMPILER_LAUNCHER="$launcher" # For the builds that pip makes.
    generator=$(setting "$folder" CMAKE_GENERATOR)
    has ninja || generator=${generator:-Unix Makefiles}
    mkdir -p "$folder"
    rm -f "$folder/missing.txt"
    cmake -B "$folder" -G "${generator:-Ninja}" -DFROSTGRID_WERROR="${FROSTGRID_WERROR:-OFF}" \
        -DCMAKE_CXX_COMPILER_LAUNCHER="$launcher" -DCMAKE_CUDA_COMPILER_LAUNCHER="$launcher" \
        "${@:2}" "${further[@]}" >"$folder/configure.log" 2>&1
}

# CMake reads CUDACXX only while a folder has no toolkit.
say_if_the_toolkit_is_kept() {
    local kept
    kept=$(setting "$1" CUDAToolkit_NVCC_EXECUTABLE)
    [[ -z ${CUDACXX:-} || $kept != /* || $kept -ef $(command -v "${CUDACXX%% -*}") ]] ||
        say "$1 keeps $kept; to use CUDACXX, remove $1"
}

# configure FOLDER ARGUMENT... CMake says what is missing. What is optional is installed only along with what is not,
# but for ecCodes: without it, a whole format is lost.
configure() {
    local folder=$1 missing
    need C++20 CMake Ninja
    say_if_the_toolkit_is_kept "$folder"
    if ! run_cmake "$@"; then
        mapfile -t missing < <(awk '{ print $2 }' "$folder/missing.txt" 2>/dev/null)
        if ! { grep -qs ^required "$folder/missing.txt" && install_rows "${missing[@]}" Ninja ccache && run_cmake "$@"; }; then
            grep -v '^-- ' "$folder/configure.log" >&2
            say "the whole log is $folder/configure.log; docs/install.md may help"
            exit 1
        fi
    elif grep -qs '^optional ecCodes' "$folder/missing.txt" && [[ ${CMAKE_ARGS:-} != *PACKAGE_eccodes* ]] &&
        install_rows ecCodes; then
        run_cmake "$@"
    fi
}

say_what_is_left_out() {
    local kind name remark
    while read -r kind name remark; do
        [[ $kind != optional ]] || say "without $name, $remark; \`./dev setup\` adds it"
    done <"$1/missing.txt"
}
