# Sourced by the scripts in this folder.
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The core is built several times; a compiler cache that starts empty keeps that quick.
export CCACHE_DIR=${CCACHE_DIR:-$scratch/ccache} CCACHE_NOHASHDIR=1 CCACHE_BASEDIR=/
export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
export SKBUILD_CMAKE_DEFINE="TRIGQUAD_WERROR=ON" PIP_PROGRESS_BAR=off PIP_DISABLE_PIP_VERSION_CHECK=1
export CMAKE_BUILD_PARALLEL_LEVEL=$(nproc) STARTED=${STARTED:-$(date +%s)}

step() { printf '\n== %s (%d s)\n' "$1" $(($(date +%s) - STARTED)); }

apt_install() {
  if ! dpkg --status "$@" >/dev/null 2>&1; then
    local sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    $sudo apt-get update -qq
    $sudo apt-get install -qq --yes "$@" >/dev/null
  fi
}
