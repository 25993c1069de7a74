"""What the measuring scripts share: finding tasks, timing whole runs of Weald, and printing Markdown tables."""
import argparse
import json
import os
import shlex
import shutil
import statistics
import subprocess
from pathlib import Path
from typing import NamedTuple

import yaml

ROOT = Path(__file__).resolve().parent.parent
PROPERTIES = ("valid-memsafety", "valid-memcleanup", "unreach-call")
# A run that takes this many seconds is not repeated.
LONG_RUN = 2


class Task(NamedTuple):
    name: str
    program: Path
    property: str = "valid-memsafety"
    expected: str = "TRUE"
    options: tuple[str, ...] = ()


class Measurement(NamedTuple):
    report: dict
    seconds: float


def parser_for(description: str, with_tasks: bool = True) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    if with_tasks:
        parser.add_argument("tasks", nargs="+", type=Path, help=".set or .yml files, or .c files that are safe")
    parser.add_argument("--weald", type=Path, help="the binary; by default a release build is made and used")
    parser.add_argument("--flags", type=shlex.split, default=[], help="as in --flags='--engine forest'")
    parser.add_argument("--time-limit", default="10", help="CPU seconds a run; default: %(default)s")
    return parser


def add_runs_option(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("--runs", type=int, default=9, help="runs to take the median of; default: %(default)s")
    return parser


def parse(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Afterwards `weald` is a binary that exists, and `tasks` is a list of Task."""
    args = parser.parse_args()
    if "tasks" in args:
        try:
            args.tasks = [task for path in args.tasks for task in tasks_in(path)]
        except OSError as error:
            parser.error(str(error))
        if not args.tasks:
            parser.error("no task has an expected verdict")
    if not args.weald:
        subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
        args.weald = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/weald"
    return args


def tasks_in(path: Path) -> list[Task]:
    """One task for each supported property with an expected verdict."""
    if path.suffix == ".c":
        return [Task(path.stem, path.resolve(strict=True))]
    if path.suffix == ".set":
        patterns = [line.strip() for line in path.read_text().splitlines()]
        patterns = [pattern for pattern in patterns if pattern and not pattern.startswith(("#", "//"))]
        return [task for pattern in patterns for file in sorted(path.parent.glob(pattern)) for task in tasks_in(file)]
    definition = yaml.safe_load(path.read_bytes())
    files = definition["input_files"]
    program = path.parent / (files if isinstance(files, str) else files[0])
    model = definition.get("options", {}).get("data_model", "LP64")
    tasks = []
    for entry in definition["properties"]:
        file = path.parent / entry["property_file"]
        if file.stem in PROPERTIES and "expected_verdict" in entry:
            expected = "TRUE" if entry["expected_verdict"] else f"FALSE({entry.get('subproperty', file.stem)})"
            options = ("--property", str(file), "--data-model", model)
            tasks.append(Task(f"{path.resolve().parent.name}/{path.stem}", program, file.stem, expected, options))
    return tasks


def command_for(args: argparse.Namespace, task: Task, *flags: str) -> list[str]:
    common = [str(args.weald), "--json", "--time-limit", args.time_limit]
    return [*common, *task.options, *args.flags, *flags, str(task.program)]


def run(command: list[str]) -> Measurement:
    """The time is the CPU time of the command and its worker, start-up included."""
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return Measurement(json.loads(output) if output else {"verdict": "ERROR"}, usage.ru_utime + usage.ru_stime)


def measure(args: argparse.Namespace, task: Task, *flags: str) -> Measurement:
    """The run of median time."""
    command = command_for(args, task, "--no-witness", "--stats", *flags)
    runs = [run(command)]
    if runs[0].seconds < LONG_RUN:
        runs += [run(command) for _ in range(args.runs - 1)]
    return Measurement(runs[0].report, statistics.median(each.seconds for each in runs))


def peak_megabytes(args: argparse.Namespace, task: Task) -> float | None:
    """Of the larger process. A child of this script would start out with the script's own peak, so GNU time runs it."""
    if not shutil.which("time"):
        return None
    command = ["time", "--format=%M", *command_for(args, task, "--no-witness")]
    return int(subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE).stderr.split()[-1]) / 1024


def megabytes(peak: float | None) -> str:
    return f"{peak:.1f}" if peak else ""


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:.1f}" if seconds < 0.1 else f"{seconds * 1000:.0f}"


def time_and_boxes(task: Task, measurement: Measurement) -> str:
    """A table's cell: `ms / boxes`, or why there is no verdict."""
    report = measurement.report
    if report["verdict"] == task.expected:
        return f"{milliseconds(measurement.seconds)} / {report['statistics']['boxes_learnt']}"
    return report["obstacles"][0]["reason"] if report.get("obstacles") else report["verdict"]


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_row(*cells) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
