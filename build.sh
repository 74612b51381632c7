#!/usr/bin/env bash
# Takes a fresh checkout to a finished package. docs/building.md describes the options.
# This and the scripts that it sources keep to Bash 3.2 and to options that BSD's tools have too, for macOS.
set -euo pipefail
cd "$(dirname "$0")"
# npm pack --json runs this, and needs standard output to itself.
exec 1>&2

source scripts/system-packages.sh
source scripts/emscripten.sh
source scripts/sources.sh
source scripts/test-tools.sh
source scripts/bench-peers.sh

usage() {
  cat <<END
Usage: ./build.sh [TARGET]
  package  the WASM module and dist/ (the default)
  tests    also the tools that the tests call, and the native oracle where it can be built
  suite    also GetData's own test suite, for both builds
  bench    what the tests need, with the oracle, and the Python libraries that the benchmarks compare with
  browser  the package, and Chromium
  windows  the package, and Wine
  pin      the package and the oracle, recording the third-party files that they compile in native/sources.sha256
END
}

say() {
  echo "build.sh: $*"
}

fail() {
  say "$@"
  exit 1
}

has() {
  command -v "$1" > /dev/null
}

install_npm_packages() {
  [ node_modules/.package-lock.json -nt package-lock.json ] && return
  # Scripts stay off because this package's own "prepare" may be the script that is running.
  npm ci --ignore-scripts --include=dev --dry-run=false --global=false
}

compile() {
  "$(gnu_make)" --silent --jobs "$(getconf _NPROCESSORS_ONLN)" --file native/Makefile "$@"
}

check_package() {
  node scripts/check-package.mjs dist/lib && return
  rm -rf dist
  fail "the package that Emscripten $EMSCRIPTEN_VERSION built failed its check, so dist/ has been removed.
  These versions are known to work: $TRIED_EMSCRIPTEN. See docs/building.md."
}

main() {
  local target=${1:-package} goal=package
  case $target in
    package | tests | suite | bench | browser | windows | pin) ;;
    -h | --help) usage; exit ;;
    *) usage; exit 2 ;;
  esac
  has npm && node -e 'process.exit(parseInt(process.versions.node) < 20 ? 1 : 0)' \
    || fail "Node 20 or later is needed, with npm."
  require emcc make tar xz bzip2 find
  case $target in
    tests) prepare_tests "${GETDATA_ORACLE:-auto}"; is_skipped oracle || goal=tests ;;
    suite) prepare_tests required; goal=suite ;;
    bench) prepare_tests required; prepare_peers; goal=tests ;;
    pin) prepare_tests required; goal=tests ;;
    browser) [ -n "${CHROMIUM:-}" ] || OTHER_WAY="Or set CHROMIUM to the path of Chromium or Chrome." require chromium ;;
    windows) require wine /usr/lib/wine/wine64 ;;
  esac
  prepare_emscripten
  fetch_sources "$target"
  install_npm_packages
  [ -e dist/.made ] || say "compiling; the first time takes a few minutes"
  [ "$target" != pin ] || compile pin
  compile "$goal"
  check_package
}

main "$@"
