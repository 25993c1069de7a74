"""What the competition's validators ask of a witness beyond its format. Each function names a fault, or gives None."""
import re

from c_text import ASSIGNMENTS, BEFORE_EXPRESSIONS, HEADS, Source

INTEGER = re.compile(r"(?P<sign>-?)(?P<digits>0|[1-9]\d*)(?P<suffix>[uU]?(?:ll|LL|[lL])?)(?P<less> - 1)?")
KEYWORDS = HEADS | BEFORE_EXPRESSIONS


def value_of(constant: str) -> int | None:
    """None unless it is an integer that has a type in C. Witch reads no floats, and CPAchecker no larger numbers."""
    match = INTEGER.fullmatch(constant)
    if not match or int(match["digits"]) >= 2 ** (64 if "u" in match["suffix"].lower() else 63):
        return None
    return int(match["sign"] + match["digits"]) - bool(match["less"])


def fault_of_place(source: Source, index: int) -> str | None:
    line, column = source.position(index)
    if not source.lines[line - 1][: column - 1].isascii():
        return "follows text that is not ASCII, where Witch counts columns otherwise"
    return "is inside a macro's argument" if source.macro_around(index) is not None else None


def fault_of_return(source: Source, index: int) -> str | None:
    if source[index] != ")" or index not in source.partners:
        return "is not at a closing parenthesis"
    if not (name := source[source.callee(index)]).startswith("__VERIFIER_nondet_"):
        return f"is at `{name}`, but Witch passes one only at an input function"
    return fault_of_place(source, index)


def fault_of_branching(source: Source, index: int) -> str | None:
    if source[index] != "?" and not (source[index] in ("if", "while") and index + 1 in source.partners):
        return "is not at `if`, `while` or `?`"
    return fault_of_place(source, index)


def fault_of_target(source: Source, index: int) -> str | None:
    if source.macro_around(index) is not None:
        return "is inside a macro's argument"
    if source[index] in ("=", "return"):
        return f"is at `{source[index]}`, not at the expression after it"
    return None if starts_full_expression(source, index) else "does not start a statement or a full expression"


def starts_full_expression(source: Source, index: int) -> bool:
    before = source[index - 1]
    # A macro may hold whole statements. Those of other files are known only by their capitals.
    if {source[index], before} & source.macros or source[index].isupper():
        return True
    if before == "(":
        return source[index - 2] in HEADS
    if before == ")":
        head = source[source.callee(index - 1)] if index - 1 in source.partners else "if"
        return head.isidentifier() and head not in BEFORE_EXPRESSIONS
    if before == "=":
        return not is_assignment(source, index - 1)
    return before in {";", "{", "}", ":", *BEFORE_EXPRESSIONS}


def is_assignment(source: Source, equals: int) -> bool:
    """As against an initialiser. After a `}`, which may end a struct's definition, that is not known."""
    start = source.start_of(equals, set())
    is_place = source[start] in ("*", "(") or source[start + 1] in ("=", "->", ".", "[")
    return is_place and source[start - 1] != "}"


def have_open_order(source: Source, one: int, other: int) -> bool:
    """Whether two calls, given by their closing parentheses, are operands or arguments that C does not order."""
    first, last = sorted((one, other))
    bracket = next((it for it in source.enclosing(source.callee(first)) if source.partners.get(it, 0) > last), None)
    if bracket is None:
        return False
    between = [index for index in range(first + 1, source.callee(last)) if source.parents[index] == bracket]
    operators = {source[index] for index in between}
    is_in_statement = source[bracket] == "{" and any(source[it] == "{" or source[it] in KEYWORDS for it in between)
    if first == last or ";" in operators or is_in_statement or is_in_head_or_block(source, first, bracket):
        return False
    if "," in operators:
        before = source[bracket - 1]
        return source[bracket] == "(" and (before in (")", "]") or before.isidentifier() and before not in KEYWORDS)
    if operators & {"?", ":"}:
        return False
    return bool(operators & ASSIGNMENTS) or not operators & {"&&", "||"}


def is_in_head_or_block(source: Source, index: int, block: int) -> bool:
    """Whether the part of `block` that holds the token is the head of a statement, or a block of its own."""
    parts = [it for it in source.enclosing(index) if source.parents[it] == block]
    return any(source[part] == "{" or source[part - 1] in HEADS for part in parts)
