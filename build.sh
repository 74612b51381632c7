#!/usr/bin/env bash
# Takes a fresh checkout to a finished package. docs/building.md describes the options.
set -euo pipefail
cd "$(dirname "$0")"
# npm pack --json runs this, and needs standard output to itself.
exec 1>&2

source scripts/system-packages.sh
source scripts/sources.sh

usage() {
  cat <<END
Usage: ./build.sh [TARGET]
  package  the WASM module and dist/ (the default)
  tests    also the native oracle, and the tools that the tests call
  suite    also GetData's own test suite, for both builds
  windows  the package, and Wine
END
}

fail() {
  echo "build.sh: $*"
  exit 1
}

install_npm_packages() {
  [ node_modules/.package-lock.json -nt package-lock.json ] && return
  # Scripts stay off because this package's own "preprepare" may be the script that is running.
  npm ci --ignore-scripts --include=dev --dry-run=false --global=false
}

# Debian's emcc looks for acorn on NODE_PATH.
compile() {
  NODE_PATH=/usr/share/nodejs${NODE_PATH:+:$NODE_PATH} \
    make --silent --jobs "$(getconf _NPROCESSORS_ONLN)" --file native/Makefile "$@"
}

main() {
  local target=${1:-package}
  case $target in
    package | tests | suite | windows) ;;
    -h | --help) usage; exit ;;
    *) usage; exit 2 ;;
  esac
  command -v npm > /dev/null || fail "Node 20 or later is needed, with npm."
  install_system_packages "$target"
  fetch_sources
  install_npm_packages
  [ -e dist/.made ] || echo "build.sh: compiling; the first time takes a few minutes"
  compile "${target/windows/package}"
}

main "$@"
