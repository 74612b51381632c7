# Part of build.sh: brings the tarballs of native/sources.txt, checks them and unpacks them.

TARBALLS=${GETDATA_TARBALLS:-build/tarballs}
APT_STATE=$PWD/build/apt

debian_mirror() {
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' 'Component: main' | sed -n 1p
}

# apt gets its own sources list and state, so that the system's settings stay as they are.
private_apt() {
  apt-get -qq -o Dir::Etc::sourcelist="$APT_STATE/sources.list" -o Dir::Etc::sourceparts="$APT_STATE/none" \
    -o Dir::State::lists="$APT_STATE/lists" -o Dir::Cache="$APT_STATE/cache" \
    -o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3 "$@"
}

prepare_private_apt() {
  has apt-get || return
  if [ -z "$(debian_mirror)" ] && is_root; then apt-get update -qq || true; fi
  [ -n "$(debian_mirror)" ] || return
  mkdir -p "$APT_STATE"/{none,lists/partial,cache/archives/partial}
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(debian_mirror) bookworm main" \
    > "$APT_STATE/sources.list"
  private_apt update --error-on=any
}

# from_debian TARBALL. The name of a Debian tarball starts with that of its source package.
from_debian() {
  if [ -z "${HAS_MIRROR:-}" ]; then prepare_private_apt && HAS_MIRROR=yes || HAS_MIRROR=no; fi
  [ $HAS_MIRROR = yes ] || return
  say "downloading $1"
  (cd "$TARBALLS" && private_apt source --download-only --tar-only "${1%%_*}" > /dev/null) && [ -e "$TARBALLS/$1" ]
}

# from_maker URL. curl is preferred because it follows the system's proxy settings, which Node's fetch does not.
from_maker() {
  local file=$TARBALLS/${1##*/}
  say "downloading $1"
  if has curl; then
    curl --fail --location --silent --show-error --connect-timeout 30 --retry 2 --output "$file.part" "$1"
  else
    node scripts/download.mjs "$1" "$file.part"
  fi && mv "$file.part" "$file" && return
  rm -f "$file.part"
  return 1
}

# download DEBIAN_TARBALL URL
download() {
  [ -z "${GETDATA_TARBALLS:-}" ] || fail "$1 is not in $GETDATA_TARBALLS (GETDATA_TARBALLS), and nor is ${2##*/}, from $2"
  mkdir -p "$TARBALLS"
  case ${GETDATA_DOWNLOAD:-any} in
    any) from_debian "$1" || from_maker "$2" ;;
    debian) from_debian "$1" ;;
    maker) from_maker "$2" ;;
    *) fail "GETDATA_DOWNLOAD must be any, debian or maker, not '$GETDATA_DOWNLOAD'." ;;
  esac || fail "could not download $1 from Debian, or $2
  Try again, or put one of the two in $TARBALLS yourself. native/sources.txt lists all that the build needs."
}

sha256_of() {
  node -p 'crypto.createHash("sha256").update(fs.readFileSync(process.argv[1])).digest("hex")' "$1"
}

# unpack FOLDER TARBALL SHA256
unpack() {
  local actual
  actual=$(sha256_of "$2")
  [ "$actual" = "$3" ] || fail "$2 has the wrong SHA-256. Delete it and try again.
  expected $3
  found    $actual"
  rm -rf "build/src/$1"
  mkdir -p "build/src/$1"
  tar -xmf "$2" -C "build/src/$1" --strip-components 1 --no-same-owner
}

# fetch_sources TARGET
fetch_sources() {
  local folder debian debian_hash url maker_hash tarball hash
  while read -r folder debian debian_hash url maker_hash <&3; do
    [ -e "build/src/$folder/.$debian_hash" ] && continue
    [ -e "$TARBALLS/$debian" ] || [ -e "$TARBALLS/${url##*/}" ] || download "$debian" "$url"
    tarball=$TARBALLS/$debian hash=$debian_hash
    [ -e "$tarball" ] || tarball=$TARBALLS/${url##*/} hash=$maker_hash
    unpack "$folder" "$tarball" "$hash"
    [ "$1" = pin ] || node scripts/check-sources.mjs unpacked "$folder" \
      || fail "$tarball does not have the files that native/sources.sha256 pins. See docs/building.md."
    touch "build/src/$folder/.$debian_hash"
  done 3< <(grep -v '^#' native/sources.txt)
}
