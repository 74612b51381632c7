#!/usr/bin/env python3
"""A small read-only adapter for a shared GetData library. docs/manual/protocol.md is the specification.

    npx getdata-wasm conform -- python3 adapter.py [libgetdata.so.8]
"""
import ctypes as c
import json
import sys
from typing import Any

gd = c.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libgetdata.so.8")
gd.gd_open.restype = c.c_void_p
gd.gd_getdata64.restype = c.c_size_t
gd.gd_nframes64.restype = c.c_int64
gd.gd_field_list.restype = c.POINTER(c.c_char_p)

PLAIN_CALLS = ["gd_desync", "gd_sync", "gd_flush", "gd_raw_close", "gd_close", "gd_discard", "gd_validate", "gd_spf"]
CALLS = PLAIN_CALLS + ["gd_open", "gd_nframes", "gd_field_list", "gd_getdata", "gd_get_constant"]
SIZE_BITS = 0x1F
handles: dict[str, c.c_void_p] = {}
buffer = c.create_string_buffer(16 << 20)


def perform(call: str, dirfile: c.c_void_p, args: list[Any]) -> Any:
    if call == "gd_nframes":
        return gd.gd_nframes64(dirfile)
    if call == "gd_field_list":
        names = gd.gd_field_list(dirfile)
        return [name.decode() for name in names[: gd.gd_nfields(dirfile)]] if names else None
    if call == "gd_get_constant":
        return gd.gd_get_constant(dirfile, *args, buffer) or {"bytes": buffer[: args[1] & SIZE_BITS].hex()}
    if call == "gd_getdata":
        field, *extent, data_type = args
        count = gd.gd_getdata64(dirfile, field, *map(c.c_int64, extent), data_type, buffer)
        return {"bytes": buffer[: count * (data_type & SIZE_BITS)].hex()} if data_type else count
    return getattr(gd, call)(dirfile, *args)


def answer(call: str, handle: str = "", args: Any = ()) -> dict[str, Any]:
    if call == "hello":
        return {"protocol": 1, "name": gd._name, "supports": {"write": False, "calls": CALLS}}
    if call == "reset":
        while handles:
            gd.gd_discard(handles.popitem()[1])
        return {}
    args = [value.encode() if isinstance(value, str) else value for value in args]
    if call == "gd_open":
        handles[handle] = c.c_void_p(gd.gd_open(args[0], c.c_ulong(args[1])))
    result = 0 if call == "gd_open" else perform(call, handles[handle], args)
    if call in ("gd_close", "gd_discard") and result == 0:
        del handles[handle]
    return {"result": result, "error": gd.gd_error(handles[handle]) if handle in handles else 0}


for line in sys.stdin:
    print(json.dumps(answer(**json.loads(line))), flush=True)
