# Part of build.sh: gets the Python libraries that the benchmarks compare with. bench/peers.mjs reports any that is missing.

CONDA_PEERS=$PWD/build/conda/peers

prepare_peers() {
  # Debian ships the module with which pygetdata reads gzip in the package that has getdata.h.
  install_missing numpy.py pygetdata.py getdata.h
  is_installed pyarrow.py || [ -x "$CONDA_PEERS/bin/python" ] || conda_install "$CONDA_PEERS" python numpy pyarrow \
    || say "pyarrow could not be installed; it needs conda, mamba or micromamba"
}
