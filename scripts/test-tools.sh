# Part of build.sh: gets what the tests need, and lists what this system cannot have, for test/support/skipping.mjs.

SKIPPED_LIST=build/skipped.txt
TEST_PROGRAMS='gcc stdio.h flac zip strace python3'
ORACLE_NEEDS='jansson.h valgrind'

# The oracle defines the right answers, and those depend on the processor and on glibc.
why_no_oracle() {
  local system libc
  system="$(uname -s) $(uname -m)"
  libc=$(getconf GNU_LIBC_VERSION 2> /dev/null) || libc='no glibc'
  [ "$system, $libc" = 'Linux x86_64, glibc 2.36' ] \
    || echo "native GetData, the oracle, needs Linux x86_64 with glibc 2.36, and this is $system with $libc"
}

is_debian_12() {
  grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release && grep -qsx 'ID=debian' /etc/os-release
}

# skip NEED REASON
skip() {
  printf '%s\t%s\n' "$1" "$2" >> $SKIPPED_LIST
}

is_skipped() {
  grep -q "^$1[[:space:]]" $SKIPPED_LIST
}

describe_missing() {
  local advice
  advice=$(advice_for "$@")
  echo "this system lacks $*${advice:+ ($advice)}"
}

# prepare_tests auto|required|off
prepare_tests() {
  local mode=$1 reason need missing
  reason=$(why_no_oracle)
  case $mode in
    auto) if [ -z "$reason" ] && is_debian_12; then mode=required; fi ;;
    required) [ -z "$reason" ] || fail "this command cannot run here: $reason." ;;
    off) reason='GETDATA_ORACLE is off' ;;
    *) fail "GETDATA_ORACLE must be auto, required or off, not '$mode'." ;;
  esac
  mkdir -p build
  : > $SKIPPED_LIST
  # Debian 13's Node refuses this call, with which the tests of permissions give up root's rights.
  if is_root && ! node -e 'process.setuid(0)' 2> /dev/null; then
    skip setuid "this build of Node does not let root become another user"
  fi
  if [ "$mode" = required ]; then
    OTHER_WAY='Or run only the tests that can do without them: GETDATA_ORACLE=off npm test' \
      require $TEST_PROGRAMS $ORACLE_NEEDS libgetdata.so.8
    return
  fi

  install_missing $TEST_PROGRAMS $([ -n "$reason" ] || echo $ORACLE_NEEDS)
  if [ -z "$reason" ]; then
    missing=$(missing_of gcc stdio.h $ORACLE_NEEDS)
    [ -z "$missing" ] || reason="native GetData, the oracle, cannot be built: $(describe_missing $missing)"
  fi
  [ -z "$reason" ] || skip oracle "$reason"
  for need in $(missing_of $TEST_PROGRAMS); do skip "${need/stdio.h/gcc}" "$(describe_missing "$need")"; done
  is_debian_12 && is_installed libgetdata.so.8 || skip libgetdata.so.8 "this system lacks Debian 12's libgetdata8"
}
