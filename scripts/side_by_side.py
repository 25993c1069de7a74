"""The comparisons of `benchmark` whose sides run in turn, so that a busy machine slows them alike."""
import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean, median
from subprocess import DEVNULL, PIPE
from typing import NamedTuple

from measuring import command_for, print_header, print_row

# Weald's exit codes.
VERDICTS = {0: "TRUE", 10: "FALSE", 20: "UNKNOWN"}


class Cost(NamedTuple):
    code: int
    cpu: float
    wall: float
    megabytes: float

    def cells(self) -> list[str]:
        return [f"{self.cpu:.2f}", f"{self.megabytes:.0f}"]


def require(*tools: str) -> None:
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        sys.exit(f"error: this comparison needs {' and '.join(missing)} on the PATH")


def cost(command: list[str]) -> Cost:
    timed = ["time", "--quiet", "--format=\\n%U %S %e %M", *command]
    process = subprocess.run(timed, stdin=DEVNULL, stdout=DEVNULL, stderr=PIPE, check=False)
    user, system, wall, kilobytes = map(float, process.stderr.split()[-4:])
    # GNU time counts in hundredths of a second.
    return Cost(process.returncode, max(user + system, 0.01), max(wall, 0.01), kilobytes / 1024)


def in_turn(commands: list[list[str]], runs: int) -> list[Cost]:
    """The median cost of each command, with the exit code of its worst run."""
    rounds = [[cost(command) for command in commands] for _ in range(runs)]
    columns = [list(zip(*costs)) for costs in zip(*rounds)]
    return [Cost(max(codes), *map(median, rest)) for codes, *rest in columns]


def verdict(*costs: Cost) -> str:
    return " / ".join(dict.fromkeys(VERDICTS.get(each.code, "ERROR") for each in costs))


def against_valgrind(args: argparse.Namespace) -> None:
    require("time", "gcc", "valgrind")
    print_header("Program", "Verdict", "Valgrind s", "MB", "Paths s", "MB", "Default s", "MB", "Paths / Valgrind")
    with tempfile.TemporaryDirectory() as folder:
        binary = str(Path(folder) / "program")
        for task in args.tasks:
            if subprocess.call(["gcc", "-O0", "-w", str(task.program), "-o", binary, "-lm"]) != 0:
                sys.exit(f"error: {task.program} must build by itself, so it can take no inputs")
            engines = [command_for(args, task, "--no-witness", "--engine", name) for name in ("paths", "auto")]
            theirs, paths, default = in_turn([["valgrind", "--leak-check=full", binary], *engines], args.runs)
            cells = [*theirs.cells(), *paths.cells(), *default.cells(), f"{paths.cpu / theirs.cpu:.2f}"]
            print_row(task.name, verdict(paths, default), *cells)


def against_one_job(args: argparse.Namespace) -> None:
    require("time")
    print_header("Task", "Verdict", "One job s", f"{args.jobs} jobs: wall s", "CPU s")
    ratios = []
    for task in args.tasks:
        commands = [command_for(args, task, "--no-witness", "--jobs", str(jobs)) for jobs in (1, args.jobs)]
        one, many = in_turn(commands, args.runs)
        print_row(task.name, verdict(one, many), f"{one.cpu:.2f}", f"{many.wall:.2f}", f"{many.cpu:.2f}")
        ratios.append((many.wall / one.wall, many.cpu / one.cpu))
    wall, cpu = map(geometric_mean, zip(*ratios))
    print(f"\nAgainst one job, geometric mean: {wall:.2f} of the wall time, {cpu:.2f} of the CPU time")
