# Part of build.sh: installs the programs and headers that a target needs.

# One a line: a command (or a header), and the Debian package that brings it.
needs_of() {
  printf '%s\n' "emcc emscripten" "make make" "xz xz-utils" "bzip2 bzip2"
  [ "$1" = windows ] && printf '%s\n' "wine wine" "/usr/lib/wine/wine64 wine64"
  [[ $1 = package || $1 = windows ]] && return
  printf '%s\n' "gcc gcc" "stdio.h libc6-dev" "jansson.h libjansson-dev" "flac flac" "zip zip" "strace strace" \
    "valgrind valgrind" "python3 python3" "libgetdata.so.8 libgetdata8"
}

is_installed() {
  case $1 in
    *.h) [ -e "/usr/include/$1" ] ;;
    *.so.*) compgen -G "/usr/lib/*/$1" > /dev/null ;;
    *) command -v "$1" > /dev/null ;;
  esac
}

install_system_packages() {
  local missing=() need package
  while read -r need package; do
    is_installed "$need" || missing+=("$package")
  done < <(needs_of "$1")
  [ ${#missing[@]} = 0 ] && return

  command -v apt-get > /dev/null || fail "install these (named as in Debian) and run again: ${missing[*]}"
  local install="apt-get install -y --no-install-recommends ${missing[*]}"
  [ "$(id -u)" = 0 ] || fail "some packages are missing. Run this, then try again:
  sudo apt-get update && sudo $install"
  echo "build.sh: installing ${missing[*]}"
  apt-get update -qq || echo "build.sh: some package lists did not update; trying with the rest"
  DEBIAN_FRONTEND=noninteractive $install -qq > /dev/null || fail "could not install ${missing[*]}"
}
