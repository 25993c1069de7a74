#!/usr/bin/env python3
"""Check the form of violation witnesses, and replay them under GCC and AddressSanitizer.

The program is compiled and run, so give only programs that you trust.
Exits 0 if every witness is well formed and reproduces, 1 if one is malformed, and 3 if one does not reproduce.
"""
import argparse
import sys
from pathlib import Path

from formats import Malformed, read_witness
from replay import NotReproduced, replay


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("witnesses", nargs="+", type=Path, help=".graphml or .yml files")
    parser.add_argument("--form-only", action="store_true", help="replay nothing, and so need no compiler")
    parser.add_argument("--harness", type=Path, help="take the inputs from this C file, whose run must fit the witness")
    parser.add_argument("--with", dest="others", type=Path, action="append", default=[], help="a further C file")
    parser.add_argument("--schema", type=Path, help="also check YAML against this JSON schema (needs jsonschema)")
    parser.add_argument("-I", dest="includes", action="append", default=[], metavar="DIR")
    parser.add_argument("-D", dest="defines", action="append", default=[], metavar="NAME[=VALUE]")
    args = parser.parse_args()
    flags = [f"-I{folder}" for folder in args.includes] + [f"-D{macro}" for macro in args.defines]

    failures = set()
    for path in args.witnesses:
        try:
            witness = read_witness(path, args.program, args.schema)
            seen = not args.form_only and replay(witness, args.program, args.harness, flags, args.others)
            print(f"{path}: well formed" + (f", and reproduces: {seen}" if seen else ""))
        except Malformed as error:
            print(f"{path}: malformed: {error}")
            failures.add(1)
        except NotReproduced as error:
            print(f"{path}: well formed, but does not reproduce: {error}")
            failures.add(3)
    return min(failures, default=0)


if __name__ == "__main__":
    sys.exit(main())
