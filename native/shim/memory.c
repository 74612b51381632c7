/* Tells JavaScript where an instance's state lies in memory, so that it can be saved while the instance is
 * suspended. */
#include <emscripten.h>
#include <emscripten/heap.h>
#include <emscripten/stack.h>
#include <unistd.h>

/* Static data ends at the stack's lowest address, and the heap starts at its highest. */
EMSCRIPTEN_KEEPALIVE uintptr_t gdw_data_end(void) { return emscripten_stack_get_end(); }
EMSCRIPTEN_KEEPALIVE uintptr_t gdw_heap_start(void) { return emscripten_stack_get_base(); }
EMSCRIPTEN_KEEPALIVE void *gdw_heap_end(void) { return sbrk(0); }

EMSCRIPTEN_KEEPALIVE int gdw_grow_memory(size_t size) { return size <= emscripten_get_heap_size() || emscripten_resize_heap(size); }
