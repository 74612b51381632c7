# Part of build.sh: brings the tarballs of native/sources.txt, checks them and unpacks them.

TARBALLS=${GETDATA_TARBALLS:-build/tarballs}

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
  [ -n "${APT_STATE:-}" ] && return
  local advice="put the tarballs of native/sources.txt in a folder and set GETDATA_TARBALLS to it"
  command -v apt-get > /dev/null || fail "there is no apt to download with: $advice."
  if [ -z "$(debian_mirror)" ] && [ "$(id -u)" = 0 ]; then apt-get update -qq || true; fi
  [ -n "$(debian_mirror)" ] || fail "apt knows no Debian mirror: run 'sudo apt-get update', or $advice."
  APT_STATE=$PWD/build/apt
  mkdir -p "$APT_STATE"/{none,lists/partial,cache/archives/partial}
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(debian_mirror) bookworm main" \
    > "$APT_STATE/sources.list"
  private_apt update --error-on=any || fail "could not download Debian's list of source packages."
}

download() {
  local package=$1 tarball=$2
  [ -z "${GETDATA_TARBALLS:-}" ] || fail "$tarball is not in $GETDATA_TARBALLS (GETDATA_TARBALLS)."
  prepare_private_apt
  echo "build.sh: downloading $tarball"
  mkdir -p "$TARBALLS"
  (cd "$TARBALLS" && private_apt source --download-only --tar-only "$package" > /dev/null) \
    && [ -e "$TARBALLS/$tarball" ] || fail "could not download $tarball (Debian source package $package)."
}

sha256_of() {
  node -p 'crypto.createHash("sha256").update(fs.readFileSync(process.argv[1])).digest("hex")' "$1"
}

fetch_sources() {
  local folder package tarball expected actual
  while read -r folder package tarball expected <&3; do
    [ -e "build/src/$folder/.$expected" ] && continue
    [ -e "$TARBALLS/$tarball" ] || download "$package" "$tarball"
    actual=$(sha256_of "$TARBALLS/$tarball")
    [ "$actual" = "$expected" ] || fail "$TARBALLS/$tarball has the wrong SHA-256. Delete it and try again.
  expected $expected
  found    $actual"
    rm -rf "build/src/$folder"
    mkdir -p "build/src/$folder"
    tar -xmf "$TARBALLS/$tarball" -C "build/src/$folder" --strip-components 1 --no-same-owner
    touch "build/src/$folder/.$expected"
  done 3< <(grep -v '^#' native/sources.txt)
}
