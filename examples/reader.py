#!/usr/bin/env python3
"""A small dirfile reader that needs no library, with its adapter. docs/manual/first-reader.md goes through it.

    npx getdata-wasm conform --level standard --ulps 4 -- python3 reader.py

It knows five field types and four encodings, and splits lines at white space, with no quotes or escapes.
"""
import bz2
import gzip
import json
import lzma
import math
import os
import re
import struct
import sys
from typing import Any, Optional

# For each data type, its code in the protocol and its letter for struct.
TYPES = {
    "UINT8": (0x01, "B"), "INT8": (0x21, "b"), "UINT16": (0x02, "H"), "INT16": (0x22, "h"),
    "UINT32": (0x04, "I"), "INT32": (0x24, "i"), "UINT64": (0x08, "Q"), "INT64": (0x28, "q"),
    "FLOAT32": (0x84, "f"), "FLOAT64": (0x88, "d"),
}  # fmt: skip
ENCODINGS = {"none": ("", open), "gzip": (".gz", gzip.open), "bzip2": (".bz2", bz2.open), "lzma": (".xz", lzma.open)}
SUPPORTS = {
    "write": False,
    "anyErrorCode": True,
    "calls": ["gd_open", "gd_getdata", "gd_nframes", "gd_spf"],
    "fieldTypes": ["RAW", "LINCOM", "MULTIPLY", "BIT", "PHASE", "INDEX"],
    "dataTypes": list(TYPES),
    "directives": ["ENCODING", "ENDIAN", "FRAMEOFFSET", "VERSION"],
    "encodings": list(ENCODINGS),
    "suffixes": [],
    "versions": [9, 10],
    "openFlags": [],
}


class Reader:
    def __init__(self, folder: str):
        self.folder = folder
        self.settings = {"/ENCODING": "none", "/ENDIAN": "little", "/FRAMEOFFSET": "0", "/VERSION": "10"}
        self.fields: dict[str, tuple[str, list[str], list[Any]]] = {"INDEX": ("INDEX", [], [])}
        self.samples: dict[str, tuple] = {}
        with open(os.path.join(folder, "format"), encoding="utf-8", newline="\n") as lines:
            for line in lines:
                if words := line.partition("#")[0].split():
                    self.parse(*words)

    def parse(self, name: str, kind: str, *words: str) -> None:
        if name in self.settings:
            if name == "/ENDIAN" and (kind not in ("big", "little") or words not in ((), ("arm",))):
                raise ValueError(f"unknown byte order {kind} {words}")
            self.settings[name] = " ".join((kind, *words))
        elif name in self.fields or re.search(r"[\0-\x1f&/;<>|]", name):
            raise ValueError(f"bad name {name}")
        elif kind == "RAW" and words[0] in TYPES and int(words[1], 0) > 0:
            self.fields[name] = (kind, [], [TYPES[words[0]][1], int(words[1], 0)])
        elif kind == "LINCOM":
            terms = words[1:] if words[0].isdigit() else words
            if len(terms) not in (3, 6, 9) or (words[0].isdigit() and len(terms) != 3 * int(words[0])):
                raise ValueError("a LINCOM has one to three terms")
            self.fields[name] = (kind, list(terms[::3]), list(zip(map(float, terms[1::3]), map(float, terms[2::3]))))
        elif kind == "MULTIPLY":
            self.fields[name] = (kind, [words[0], words[1]], [])
        elif kind in ("BIT", "PHASE"):
            self.fields[name] = (kind, [words[0]], [int(words[1], 0), int(words[2], 0) if words[2:] else 1])
        else:
            raise ValueError(f"cannot parse {name} {kind}")

    def stored(self, name: str) -> tuple:
        if name not in self.samples:
            extension, opener = ENCODINGS[self.settings["/ENCODING"]]
            with opener(os.path.join(self.folder, name + extension), "rb") as file:
                data = file.read()
            order, letter = ">" if "big" in self.settings["/ENDIAN"] else "<", self.fields[name][2][0]
            if letter == "d" and "arm" in self.settings["/ENDIAN"]:
                data = b"".join(data[at + 4 : at + 8] + data[at : at + 4] for at in range(0, len(data), 8))
            self.samples[name] = struct.unpack_from(f"{order}{len(data) // struct.calcsize(letter)}{letter}", data)
        return self.samples[name]

    def rate(self, name: str) -> int:
        kind, inputs, parameters = self.fields[name]
        return parameters[1] if kind == "RAW" else self.rate(inputs[0]) if inputs else 1

    def sample(self, name: str, n: int) -> Optional[float]:
        """Gives None past the end of the field. Before its start, where any value will do, it gives 0."""
        kind, inputs, parameters = self.fields[name]
        if kind == "INDEX":
            return n
        if kind == "RAW":
            at = n - int(self.settings["/FRAMEOFFSET"], 0) * self.rate(name)
            return 0 if at < 0 else self.stored(name)[at] if at < len(self.stored(name)) else None
        if kind == "PHASE":
            return self.sample(inputs[0], n + parameters[0])
        values: list[Any] = [self.sample(source, n * self.rate(source) // self.rate(name)) for source in inputs]
        if None in values:
            return None
        if kind == "BIT":
            return int(values[0]) >> parameters[0] & (1 << parameters[1]) - 1
        if kind == "MULTIPLY":
            return float(values[0]) * values[1]
        return sum(scale * value + offset for value, (scale, offset) in zip(values, parameters))

    def frames(self) -> int:
        reference = next(name for name, (kind, _, _) in self.fields.items() if kind == "RAW")
        return int(self.settings["/FRAMEOFFSET"], 0) + len(self.stored(reference)) // self.rate(reference)


# The rest is the adapter.
readers: dict[str, Reader] = {}


def packed(value: float, letter: str) -> bytes:
    if letter in "fd":
        try:
            return struct.pack(f"<{letter}", value)
        except OverflowError:
            return struct.pack(f"<{letter}", math.copysign(math.inf, value))
    size = struct.calcsize(letter)
    return (int(value) % 256**size if math.isfinite(value) else 0).to_bytes(size, "little")


def get_data(reader: Reader, name: str, frame: int, sample: int, frames: int, samples: int, code: int) -> Any:
    letter = dict(TYPES.values())[code]
    first = frame * reader.rate(name) + sample
    data = bytearray()
    for n in range(first, first + frames * reader.rate(name) + samples):
        if (value := reader.sample(name, n)) is None:
            break
        data += packed(value, letter)
    return {"bytes": data.hex()}


def answer(call: str, handle: str = "", args: Any = ()) -> dict[str, Any]:
    if call == "hello":
        return {"protocol": 1, "name": "reader.py", "supports": SUPPORTS}
    if call == "reset":
        readers.clear()
        return {}
    try:
        if call == "gd_open":
            readers.pop(handle, None)
            readers[handle] = Reader(args[0])
            return {"result": 0, "error": 0}
        perform: Any = {"gd_getdata": get_data, "gd_nframes": Reader.frames, "gd_spf": Reader.rate}[call]
        return {"result": perform(readers[handle], *args), "error": 0}
    except Exception as error:  # Whatever the reader raises is its way to refuse.
        return {"result": 0, "error": -1, "message": repr(error)}


for request in sys.stdin:
    print(json.dumps(answer(**json.loads(request))), flush=True)
