# Part of build.sh: checks the Emscripten that is on PATH, and writes the commands through which the build calls it.

TRIED_EMSCRIPTEN='3.1.6 3.1.69 4.0.9'
# The oldest Binaryen that is known to read what Emscripten 4 compiles. conda-forge's Emscripten comes with 117.
BINARYEN_FOR_4=121
CONDA_BINARYEN=$PWD/build/conda/binaryen

# Settings that Emscripten needs and other programs must not get, as lines of shell.
emscripten_settings() {
  # Debian's emcc looks for acorn on NODE_PATH.
  echo 'export NODE_PATH=/usr/share/nodejs${NODE_PATH:+:$NODE_PATH}'
  # The emcc that the build has installed needs the Python beside it.
  [ "$EMCC" != "$CONDA_TOOLS/bin/emcc" ] || printf 'export PATH=%q:$PATH\n' "$CONDA_TOOLS/bin"
  [ -z "$BINARYEN" ] || printf 'export EM_BINARYEN_ROOT=%q\n' "$BINARYEN"
}

with_emscripten() {
  (eval "$(emscripten_settings)" && "$@")
}

emscripten_setting() {
  local folder=${EMCC%/*}
  # emcc may be a lone link to an installation elsewhere.
  [ -e "$folder/em-config" ] || folder=$(node -p 'path.dirname(fs.realpathSync(process.argv[1]))' "$EMCC")
  with_emscripten "$folder/em-config" "$1"
}

# is_recent_binaryen FOLDER
is_recent_binaryen() {
  [[ $("$1/bin/wasm-opt" --version 2> /dev/null) =~ version\ ([0-9]+) ]] && ((BASH_REMATCH[1] >= BINARYEN_FOR_4))
}

choose_binaryen() {
  ((${EMSCRIPTEN_VERSION%%.*} >= 4)) || return 0
  local own=${BINARYEN:-$(emscripten_setting BINARYEN_ROOT)}
  is_recent_binaryen "$own" && return
  [ -z "$BINARYEN" ] && { is_recent_binaryen "$CONDA_BINARYEN" || conda_install "$CONDA_BINARYEN" binaryen=$BINARYEN_FOR_4; } \
    || fail "Emscripten $EMSCRIPTEN_VERSION needs Binaryen $BINARYEN_FOR_4 or later, and $own has none.
Set EM_BINARYEN_ROOT to a folder that has one. Or unset it, run this, and try again:
  conda create --prefix build/conda/binaryen --override-channels --channel conda-forge binaryen=$BINARYEN_FOR_4"
  BINARYEN=$CONDA_BINARYEN
}

# write_command NAME PROGRAM. The file is left alone unless it changes, because make then compiles everything again.
write_command() {
  local file=build/tools/$1 text
  text="#!/usr/bin/env bash
# Written by build.sh for Emscripten $EMSCRIPTEN_VERSION.
$(emscripten_settings)
exec $(printf %q "$2") \"\$@\""
  [ -x "$file" ] && [ "$(< "$file")" = "$text" ] && return
  mkdir -p build/tools
  echo "$text" > "$file"
  chmod +x "$file"
}

prepare_emscripten() {
  local banner pattern='emcc [(][^)]*[)] ([0-9]+[.][0-9]+[.][0-9]+)'
  EMCC=$(command -v emcc)
  BINARYEN=${EM_BINARYEN_ROOT:-}
  banner=$(with_emscripten "$EMCC" --version 2>&1) && [[ $banner =~ $pattern ]] \
    || fail "$EMCC does not work. Asked for its version, it says:
$banner"
  EMSCRIPTEN_VERSION=${BASH_REMATCH[1]}
  [[ " $TRIED_EMSCRIPTEN " = *" $EMSCRIPTEN_VERSION "* ]] \
    || say "warning: Emscripten $EMSCRIPTEN_VERSION is untried (tried: $TRIED_EMSCRIPTEN). Run npm test before you rely on this build."
  choose_binaryen
  export EMSCRIPTEN_FOLDER
  EMSCRIPTEN_FOLDER=$(emscripten_setting EMSCRIPTEN_ROOT)
  write_command emcc "$EMCC"
  # Not every distribution puts emnm on PATH.
  write_command emnm "$EMSCRIPTEN_FOLDER/emnm"
}
