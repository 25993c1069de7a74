"""A C file as tokens, with as much of its structure as brackets show. Nothing is preprocessed."""
import bisect
import codecs
import re
from pathlib import Path
from typing import NamedTuple

TOKEN = re.compile(
    r"""(?P<skipped>/\*.*?\*/|//(?:\\\n|[^\n])*|^[ \t]*\#(?:\\\n|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|[^\n])*|\\\n)
    |[LuU]?"(?:\\.|[^"\\\n])*"|[LuU]?'(?:\\.|[^'\\\n])*'|[\w$]+|->|\+\+|--|&&|\|\||<<=?|>>=?|[-+*/%&|^<>=!]=|\S""",
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)
DEFINITION = re.compile(r"^[ \t]*#[ \t]*define[ \t]+(\w+)(\(?)", re.MULTILINE)
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")
ASSIGNMENTS = {"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="}
HEADS = {"if", "while", "for", "switch"}
BEFORE_EXPRESSIONS = {"return", "else", "do"}


class Token(NamedTuple):
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def lines_of(path: Path) -> list[str]:
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return re.split(r"\r\n?|\n", text)


class Source:
    """Methods take and give the indices of tokens."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines = lines_of(path)
        self.text = "\n".join(self.lines)
        self.line_starts = [0] + [match.end() for match in re.finditer("\n", self.text)]
        self.tokens = [Token(it[0], it.start()) for it in TOKEN.finditer(self.text) if not it["skipped"]]
        definitions = DEFINITION.findall(self.text) + [("assert", "(")]
        self.macros = {name for name, _ in definitions}
        self.macros_with_arguments = {name for name, parenthesis in definitions if parenthesis}
        self.partners: dict[int, int] = {}
        # The innermost bracket that is open before each token.
        self.parents: list[int | None] = []
        brackets: list[int] = []
        for index, token in enumerate(self.tokens):
            self.parents.append(brackets[-1] if brackets else None)
            if token.text in OPENING:
                brackets.append(index)
            elif token.text in CLOSING and brackets:
                opening = brackets.pop()
                self.partners |= {opening: index, index: opening}

    def __getitem__(self, index: int) -> str:
        return self.tokens[index].text if 0 <= index < len(self.tokens) else ""

    def first_from(self, line: int, column: int = 1) -> int:
        return bisect.bisect_left(self.tokens, self.line_starts[line - 1] + column - 1, key=lambda token: token.start)

    def position(self, index: int) -> tuple[int, int]:
        offset = self.tokens[index].start
        line = bisect.bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def at(self, line: int, column: int) -> int | None:
        """The token that starts just there."""
        index = self.first_from(line, column)
        return index if self[index] and self.position(index) == (line, column) else None

    def enclosing(self, index: int) -> list[int]:
        """The open brackets, innermost first."""
        brackets = []
        while (parent := self.parents[index]) is not None:
            brackets.append(index := parent)
        return brackets

    def macro_around(self, index: int) -> int | None:
        """The name of the outermost macro among whose arguments the token is."""
        names = [bracket - 1 for bracket in self.enclosing(index) if self[bracket] == "("]
        return min((name for name in names if self[name] in self.macros_with_arguments), default=None)

    def callee(self, closing: int) -> int:
        return self.partners[closing] - 1

    def closes_head(self, index: int) -> bool:
        return self[index] == ")" and index in self.partners and self[self.callee(index)] in HEADS

    def start_of(self, index: int, stops: set[str]) -> int:
        """Goes back over whole brackets to the start of the statement or bracket, or to one of `stops`."""
        while index > 0 and not self.closes_head(index - 1):
            if self[index - 1] in {*stops, *OPENING, *BEFORE_EXPRESSIONS, ";", "}", ":"}:
                break
            index = self.partners.get(index - 1, index - 1)
        return index

    def condition(self, keyword: int) -> tuple[int, int]:
        """The first and the last token of what an `if`, a `while` or a `?` tests."""
        if self[keyword] == "?":
            return self.start_of(keyword, {*ASSIGNMENTS, ",", "?"}), keyword - 1
        return keyword + 2, self.partners[keyword + 1] - 1

    def first_line_of_calls(self, function: str, line: int) -> int:
        """The first line to which a compiler may assign a call of the function that is closed on `line`."""
        index, first = self.first_from(line), line
        while self[index] and self.position(index)[0] == line:
            if self[index] == ")" and index in self.partners and self[self.callee(index)] == function:
                first = min(first, self.position(self.macro_around(index) or self.callee(index))[0])
            index += 1
        return first
