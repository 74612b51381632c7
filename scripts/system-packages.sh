# Part of build.sh: finds the programs, headers and libraries that a target needs, and installs them where it may.

# What is needed, and the package that brings it. A "-" means that this package manager is not asked for it.
#   need               apt             dnf            brew        conda
PACKAGES='
  emcc                 emscripten      -              emscripten  emscripten=4.0.9
  make                 make            make           make        make
  tar                  tar             tar            -           tar
  xz                   xz-utils        xz             xz          xz
  bzip2                bzip2           bzip2          bzip2       bzip2
  find                 findutils       findutils      -           findutils
  gcc                  gcc             gcc            -           -
  stdio.h              libc6-dev       glibc-devel    -           -
  jansson.h            libjansson-dev  jansson-devel  -           -
  flac                 flac            flac           flac        -
  zip                  zip             zip            zip         -
  strace               strace          strace         -           -
  valgrind             valgrind        valgrind       -           -
  python3              python3         python3        python      -
  libgetdata.so.8      libgetdata8     -              -           -
  getdata.h            libgetdata-dev  -              -           -
  numpy.py             python3-numpy   python3-numpy  -           -
  pygetdata.py         python3-pygetdata -            -           -
  chromium             chromium        chromium       -           -
  wine                 wine            -              -           -
  /usr/lib/wine/wine64 wine64          -              -           -'

# What conda installs stays in the checkout. It goes last on PATH, because it brings a Node of its own.
CONDA_TOOLS=$PWD/build/conda/tools
PATH=$PATH:$CONDA_TOOLS/bin

is_root() {
  [ "$(id -u)" = 0 ]
}

# The Makefile needs GNU make 4.3. The make of macOS is 3.81, and Homebrew calls its own gmake.
gnu_make() {
  local make
  for make in make gmake "$CONDA_TOOLS/bin/make"; do
    [[ $("$make" --version 2> /dev/null) =~ ^GNU\ Make\ ([0-9]+)\.([0-9]+) ]] || continue
    if ((BASH_REMATCH[1] * 100 + BASH_REMATCH[2] >= 403)); then echo "$make"; return; fi
  done
  return 1
}

conda_program() {
  command -v micromamba || command -v mamba || command -v conda
}

# The compiler and the loader are asked, because each system keeps headers and libraries in folders of its own.
is_installed() {
  case $1 in
    make) gnu_make ;;
    conda) conda_program ;;
    *.h) gcc -E -include "$1" -x c /dev/null ;;
    *.so.*) python3 -c 'import ctypes, sys; ctypes.CDLL(sys.argv[1])' "$1" ;;
    *.py) /usr/bin/python3 -c "import ${1%.py}" ;;
    *) has "$1" ;;
  esac > /dev/null 2>&1
}

missing_of() {
  local need missing=
  for need in "$@"; do is_installed "$need" || missing="$missing $need"; done
  echo $missing
}

# packages_for MANAGER NEED...
packages_for() {
  local manager=$1 need apt dnf brew conda packages=
  shift
  while read -r need apt dnf brew conda; do
    [[ -n $need && " $* " = *" $need "* && ${!manager} != - ]] && packages="$packages ${!manager}"
  done <<< "$PACKAGES"
  # Where dnf is the package manager, Emscripten comes from conda-forge.
  [[ $manager = dnf && " $* " = *" emcc "* ]] && ! is_installed conda && packages="$packages conda"
  echo $packages
}

system_manager() {
  if has apt-get; then echo apt; elif has dnf; then echo dnf; elif has brew || [ "$(uname -s)" = Darwin ]; then echo brew; fi
}

# install_command MANAGER PACKAGES
install_command() {
  case $1 in
    apt) echo "apt-get install -y --no-install-recommends $2" ;;
    dnf) echo "dnf install -y $2" ;;
    brew) echo "brew install $2" ;;
  esac
}

# The command with which the user can install these needs from the system's package manager, if there is one.
advice_for() {
  local manager packages
  manager=$(system_manager)
  packages=$([ -z "$manager" ] || packages_for "$manager" "$@")
  [ -n "$packages" ] || return 0
  case $manager in
    apt) echo "sudo apt-get update && sudo $(install_command apt "$packages")" ;;
    dnf) echo "sudo $(install_command dnf "$packages")" ;;
    brew) install_command brew "$packages" ;;
  esac
}

# conda_install FOLDER PACKAGE...
conda_install() {
  local folder=$1 conda verb=create
  shift
  conda=$(conda_program) || return 1
  [ -d "$folder/conda-meta" ] && verb=install
  say "installing $* from conda-forge into $folder"
  "$conda" "$verb" --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$@" > /dev/null
}

may_use() {
  case $1 in
    apt) has apt-get && is_root ;;
    dnf) has dnf && is_root ;;
    conda) is_installed conda ;;
    brew) has brew && ! is_root && [ -w "$(brew --prefix)/bin" ] ;;
  esac
}

# Installs as many of these needs as it may. conda comes before Homebrew, whose Emscripten is always the newest.
install_missing() {
  local missing manager packages
  missing=$(missing_of "$@")
  for manager in apt dnf conda brew; do
    [ -n "$missing" ] || return 0
    may_use $manager || continue
    packages=$(packages_for $manager $missing)
    [ -n "$packages" ] || continue
    if [ $manager = conda ]; then
      conda_install "$CONDA_TOOLS" $packages
    else
      say "installing $packages"
      [ $manager != apt ] || apt-get update -qq || say "some package lists did not update; trying with the rest"
      DEBIAN_FRONTEND=noninteractive $(install_command $manager "$packages") > /dev/null
    fi || say "$manager could not install $packages"
    hash -r
    missing=$(missing_of $missing)
  done
}

# Stops the build, unless all of these needs are there or can be installed. OTHER_WAY is added to the advice.
require() {
  local missing advice from_conda
  missing=$(missing_of "$@")
  [ -z "$missing" ] || { install_missing $missing; missing=$(missing_of $missing); }
  [ -n "$missing" ] || return 0
  advice=$(advice_for $missing)
  from_conda=$(packages_for conda $missing)
  say "these are missing: ${missing/make/GNU make 4.3 or later}."
  [ -z "$advice" ] || printf 'Run this, then try again:\n  %s\n' "$advice"
  [ -z "$from_conda" ] || printf '%s\n  %s\n' \
    "With conda, mamba or micromamba on PATH, the build needs no root. It then runs the equivalent of:" \
    "conda create --prefix build/conda/tools --override-channels --channel conda-forge $from_conda"
  [ -z "${OTHER_WAY:-}" ] || echo "$OTHER_WAY"
  exit 1
}
