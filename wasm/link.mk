# How the module is linked. src/runtime instantiates it, synchronously, once for each dirfile.

LINK_INPUTS := wasm/link.mk wasm/library.js wasm/pre.js

# The two NODEJS_CATCH settings would add process-wide handlers. A signature mismatch is only a
# warning to the linker, but traps at run time. Without DEFAULT_TO_CXX=0, Emscripten may first spend a minute
# compiling the C++ library.
LINK = $(EMCC) $(OPTIMISE) --no-entry -lnodefs.js --js-library wasm/library.js --pre-js wasm/pre.js -Wl,--fatal-warnings \
  -sENVIRONMENT=node -sMODULARIZE -sWASM_ASYNC_COMPILATION=0 -sWASM_BIGINT -sDYNAMIC_EXECUTION=0 \
  -sNODEJS_CATCH_EXIT=0 -sNODEJS_CATCH_REJECTION=0 -sSUPPORT_LONGJMP=0 -sDEFAULT_TO_CXX=0 \
  -sBINARYEN_EXTRA_PASSES=--one-caller-inline-max-function-size=40 -sMEMORY_GROWTH_GEOMETRIC_STEP=1 \
  -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB -sINITIAL_MEMORY=2560KB -sTOTAL_STACK=2MB \
  -sFORCE_FILESYSTEM -sEXPORTED_RUNTIME_METHODS=FS,HEAPU8 \
  -sINCOMING_MODULE_JS_API=wasmBinary,printErr
