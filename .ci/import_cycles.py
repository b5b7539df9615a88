"""Fails if Rust modules import each other in a circle. Usage: import_cycles.py SRC_FOLDER...

The files and folders within one folder must have an order in which each uses only later ones. Only the folder's own
mod.rs (or lib.rs, or main.rs) may both use them and be used by them. A name counts as that of the module which defines
it, so a re-export hides nothing.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

Module = tuple[str, ...]

COMMENT_OR_TEXT = re.compile(r"""//[^\n]*|/\*.*?\*/|\br(\#*)".*?"\1|'\\?"'|"(?:\\.|[^"\\])*\"""", re.DOTALL)
USE = re.compile(r"\buse\s+([\w:{},*\s]+);")
INLINE_PATH = re.compile(r"\b\w+(?:::\w+)+")


def leaves(tree: str) -> Iterator[tuple[str, Module]]:
    """Each name that a `use` tree brings in, with its path."""
    prefixes: list[Module] = [()]
    path: Module = ()
    alias = None
    tokens = iter([*re.findall(r"\w+|[{},*]", tree), ","])
    for token in tokens:
        if token == "{":
            prefixes.append(prefixes[-1] + path)
            path = ()
        elif token in ",}":
            if path:
                whole = prefixes[-1] + (() if path == ("self",) else path)
                yield alias or whole[-1], whole
            path, alias = (), None
            if token == "}":
                prefixes.pop()
        elif token == "as":
            alias = next(tokens)
        else:
            path += (token,)


class Crate:
    def __init__(self, source: Path) -> None:
        self.imports: dict[Module, list[tuple[str, Module]]] = {}
        self.paths: dict[Module, list[Module]] = {}
        programs = [main.parent for main in source.glob("*/main.rs")]
        for file in sorted(source.rglob("*.rs")):
            if any(program in file.parents for program in programs):
                continue
            module = file.relative_to(source).with_suffix("").parts
            module = module[:-1] if module[-1] in ("mod", "lib", "main") else module
            code = COMMENT_OR_TEXT.sub("", file.read_text())
            code = re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", code)[0]
            self.imports[module] = [leaf for tree in USE.findall(code) for leaf in leaves(tree)]
            inline = [tuple(path.split("::")) for path in INLINE_PATH.findall(USE.sub("", code))]
            self.paths[module] = [path for _, path in self.imports[module]] + inline

    def home(self, module: Module, path: Module, followed: frozenset[Module] = frozenset()) -> Module | None:
        """The module that defines what `path` means in `module`. None for another crate's, or a local name."""
        for index, name in enumerate(path):
            if name in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[name]
            elif (*module, name) in self.imports:
                module = (*module, name)
            elif (source := dict(self.imports[module]).get(name)) and (*module, name) not in followed:
                return self.home(module, source + path[index + 1 :], followed | {(*module, name)})
            else:
                return module if index else None
        return module

    def circles(self) -> Iterator[str]:
        # For each folder, which of its members use which, with an example.
        uses: dict[Module, dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
        for module, paths in self.paths.items():
            for path in paths:
                other = self.home(module, path) or ()
                for depth, (user, used) in enumerate(zip(module, other, strict=False)):
                    if user != used:
                        example = f"{'::'.join(module)} uses {'::'.join(path)}, from {'::'.join(other)}"
                        uses[module[:depth]][user].setdefault(used, example)
                        break
        for members in uses.values():
            try:
                TopologicalSorter(members).prepare()
            except CycleError as error:
                circle = error.args[1][::-1]
                yield "\n  ".join(members[user][used] for user, used in pairwise(circle))


def main(folders: list[str]) -> int:
    if not folders or not all(any(Path(folder).glob("*.rs")) for folder in folders):
        sys.exit(__doc__)
    circles = [f"{folder}: a circle:\n  {circle}" for folder in folders for circle in Crate(Path(folder)).circles()]
    print("\n".join(circles) or "No modules import each other in a circle.")
    return 1 if circles else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
