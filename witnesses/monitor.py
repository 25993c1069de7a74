"""Marks a witness's places in the program's text, and writes the C that leads a run along them."""
import re
from pathlib import Path

from c_text import Source
from formats import ALLOCATORS, Step, Witness

DECLARATIONS = "int __witness_is_due(int); long long __witness_take(void), __witness_check(int, long long);"


class Monitor:
    """With a harness, that gives the inputs, and the waypoints are only checked."""

    def __init__(self, witness: Witness, has_harness: bool) -> None:
        self.witness, self.has_harness = witness, has_harness
        self.steps = [step for step in witness.steps if step.place or not has_harness]
        places = dict.fromkeys(step.place for step in self.steps if step.place)
        self.sites = {place: number for number, place in enumerate(places, 1)}
        wanted = witness.allocation_may_fail and not has_harness
        succeeding = {step.function for step in self.steps if step.function and not step.equal}
        self.allocators = sorted(ALLOCATORS | succeeding) if wanted else []

    def marked(self, source: Source) -> str:
        """The file's text, with the same lines. Line markers go, so that the compiler counts as a witness does."""
        insertions = []
        for (file, index), site in self.sites.items():
            if file is source:
                first, last, before, after = self.mark(source, index, site)
                # Where two marks start at one token, the longer is the outer.
                insertions.append((source.tokens[first].start, 1, first - last, f"({{ {DECLARATIONS} {before}"))
                insertions.append((source.tokens[last].end, 0, last - first, f"{after}; }})"))
        pieces, copied = [], 0
        for offset, _, _, text in sorted(insertions):
            pieces += [source.text[copied:offset], text]
            copied = offset
        return re.sub(r"(?m)^[ \t]*#[ \t]*(line[ \t]+)?\d.*", "", "".join(pieces) + source.text[copied:]) + "\n"

    def mark(self, source: Source, index: int, site: int) -> tuple[int, int, str, str]:
        """The first and the last token of an expression, and what goes around it."""
        if source[index] != ")":
            return *source.condition(index), f"__witness_check({site}, !!(", "))"
        callee = source.callee(index)
        cast = f"(__typeof__({source[callee]}()))"
        if self.has_harness:
            return callee, index, f"{cast} __witness_check({site}, (long long)(", "))"
        return callee, index, f"__witness_is_due({site}) ? {cast} __witness_take() : (", ")"

    def code(self) -> str:
        code = f"#define STEPS {''.join(map(self.initialiser, self.steps))}\n"
        code += "#define HAS_HARNESS\n" * self.has_harness + Path(__file__).with_suffix(".c").read_text()
        return code if self.has_harness else code + self.stand_ins()

    def initialiser(self, step: Step) -> str:
        value = f"{(step.value if step.equal else 1) % 2**64}ULL"
        if step.place:
            return f"{{.site = {self.sites[step.place]}, .value = {value}}}, "
        first = step.line and self.witness.sources[0].first_line_of_calls(step.function or "", step.line)
        return f'{{0, "{step.function}", {first}, {step.line}, {value}}}, '

    def stand_ins(self) -> str:
        names = {"rand", "__VERIFIER_nondet_int"} | {step.function for step in self.steps if step.function}
        names |= {name for source in self.witness.sources for name in re.findall(r"__VERIFIER_nondet_\w+", source.text)}
        code = "".join(f"ALLOCATOR({name})\n" for name in self.allocators)
        for name in sorted(names - {*self.allocators, "__VERIFIER_nondet_memory"}):
            floating = re.search(r"_(float|double)$", name)
            code += f"NUMBER({floating[1] if floating else 'long long'}, {name})\n"
        for name in {"reach_error", "__VERIFIER_error", self.witness.error_function or "reach_error"}:
            code += f"WEAK void {name}(void) {{ abort(); }}\n"
        if (entry := self.witness.entry) != "main":
            code += f"void {entry}();\nWEAK int main(void) {{}}\n"
            code += f"__attribute__((constructor)) static void enter(void) {{ {entry}(); exit(0); }}\n"
        return code
