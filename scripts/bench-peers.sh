# Part of build.sh: gets the Python libraries that the benchmarks compare with. bench/peers.mjs reports any that is missing.

CONDA_PEERS=$PWD/build/conda/peers

prepare_peers() {
  install_missing numpy.py pygetdata.py
  is_installed pyarrow.py || [ -x "$CONDA_PEERS/bin/python" ] || conda_install "$CONDA_PEERS" python numpy pyarrow \
    || say "pyarrow could not be installed; it needs conda, mamba or micromamba"
}
