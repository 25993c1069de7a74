"""Reads violation witnesses in GraphML 1.0 and YAML 2.0 that describe one path, and checks their form."""
import hashlib
import re
import uuid
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import yaml

import acceptance
from c_text import Source

GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
SPECIFICATION = re.compile(
    r"CHECK\( init\((?P<entry>\w+)\(\)\), "
    r"LTL\(G (?:(?P<kind>valid-(?:deref|free|memtrack|memcleanup))|! call\((?P<error>\w+)\(\)\))\) \)"
)
TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)")
CONSTRAINT = re.compile(r"\\result (==|!=) (.+)")
ALLOCATORS = {"malloc", "calloc", "realloc", "reallocarray", "aligned_alloc", "strdup", "strndup"}


class Malformed(Exception):
    pass


class Step(NamedTuple):
    """What a call of `function` returns, or a condition's truth. YAML names a token, and GraphML at most a line."""

    function: str | None
    equal: bool
    value: int
    place: tuple[Source, int] | None = None
    line: int = 0


class Witness(NamedTuple):
    kind: str
    entry: str
    error_function: str | None
    bits: int
    allocation_may_fail: bool
    sources: list[Source]
    steps: list[Step]
    target_file: Path
    target_line: int


def require(condition, fault: str) -> None:
    if not condition:
        raise Malformed(fault)


def read_witness(path: Path, program: Path, schema: Path | None = None) -> Witness:
    try:
        if path.suffix == ".graphml":
            return read_graphml(path, program)
        require(path.suffix == ".yml", "the name must end in .graphml or .yml")
        return read_yaml(path, program, schema)
    except KeyError as error:
        raise Malformed(f"{error} is missing") from error
    except (OSError, ValueError, TypeError, AttributeError, ElementTree.ParseError, yaml.YAMLError) as error:
        raise Malformed(str(error)) from error


def check_hash(file: Path, claimed: str) -> None:
    require(hashlib.sha256(file.read_bytes()).hexdigest() == claimed, f"the hash is not that of {file}")


def property_in(specification: str) -> tuple[str, str, str | None]:
    match = SPECIFICATION.fullmatch(specification)
    require(match, f"not one line of a property file: {specification}")
    return match["kind"] or "unreach-call", match["entry"], match["error"]


def result_in(constraint: str, function: str) -> Step:
    match = CONSTRAINT.fullmatch(constraint)
    require(match, f"not a comparison of \\result with a constant: {constraint}")
    value = acceptance.value_of(match[2])
    require(value is not None, f"not an integer that has a type in C: {match[2]}")
    require(match[1] == "==" or value == 0, f"neither a value nor an allocation's success: {constraint}")
    return Step(function.removeprefix("__builtin_"), match[1] == "==", value)


def read_graphml(path: Path, program: Path) -> Witness:
    namespaces = dict(namespace for _, namespace in ElementTree.iterparse(path, ["start-ns"]))
    require(namespaces.get("xsi") == "http://www.w3.org/2001/XMLSchema-instance", "the prefix xsi is not bound")
    root = ElementTree.parse(path).getroot()
    require(root.tag == GRAPHML + "graphml", "the root is not GraphML's")
    declarations = root.findall(GRAPHML + "key")
    keys = {key.attrib["id"]: key.attrib["for"] for key in declarations}
    require(len(keys) == len(declarations), "a key is declared twice")

    def data_of(element) -> dict[str, str]:
        for data in element.findall(GRAPHML + "data"):
            key = data.attrib["key"]
            require(GRAPHML + keys.get(key, "") == element.tag, f"the key {key} is not declared for its element")
            require(data.text and len(data.attrib) == 1, f"a value of {key} is empty or has further attributes")
        return {data.attrib["key"]: data.text for data in element.findall(GRAPHML + "data")}

    (graph,) = root.findall(GRAPHML + "graph")
    require(graph.get("edgedefault") == "directed", "the graph is not directed")
    about = data_of(graph)
    require(about["witness-type"] == "violation_witness" and about["sourcecodelang"] == "C", "not a violation in C")
    require(about["producer"] and about["programfile"] and TIME.fullmatch(about["creationtime"]), "a malformed time")
    require(about["architecture"] in ("32bit", "64bit"), "an unknown architecture")
    check_hash(program, about["programhash"])

    edges = path_to_violation(graph, data_of)
    source = Source(program)
    require(all(1 <= int(it.get("startline", 1)) <= len(source.lines) for it in edges), "a line is not in the program")
    steps = [
        result_in(edge["assumption"], edge["assumption.resultfunction"])._replace(line=int(edge.get("startline", 0)))
        for edge in edges
        if "assumption" in edge
    ]
    bits = int(about["architecture"][:2])
    may_fail = any(not step.equal or step.function in ALLOCATORS for step in steps)
    # The last edge has no line if the whole run is in an included file.
    target = program, int(edges[-1].get("startline", 0))
    return Witness(*property_in(about["specification"]), bits, may_fail, [source], steps, *target)


def path_to_violation(graph, data_of) -> list[dict[str, str]]:
    elements = graph.findall(GRAPHML + "node")
    nodes = {node.attrib["id"]: data_of(node) for node in elements}
    require(len(nodes) == len(elements), "a node's id is used twice")
    require(all(len(node.attrib) == 1 for node in elements), "a node has an attribute other than id")
    entries = [name for name, data in nodes.items() if data.get("entry") == "true"]
    require(len(entries) == 1, "there must be exactly one entry node")
    outgoing = {}
    for edge in graph.findall(GRAPHML + "edge"):
        source, target = edge.attrib["source"], edge.attrib["target"]
        require(source in nodes and target in nodes and source != target, "an edge is a loop or lacks an end")
        require(source not in outgoing, "the graph branches")
        outgoing[source] = (target, data_of(edge))
    node, edges = entries[0], []
    while node in outgoing:
        node, data = outgoing.pop(node)
        edges.append(data)
    require(edges and nodes[node].get("violation") == "true", "the path does not end in a violation")
    return edges


def read_yaml(path: Path, program: Path, schema: Path | None) -> Witness:
    document = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    if schema:
        import jsonschema

        for error in jsonschema.Draft202012Validator(yaml.safe_load(schema.read_bytes())).iter_errors(document):
            raise Malformed(error.message)
    (entry,) = document
    about, task = entry["metadata"], entry["metadata"]["task"]
    require(entry["entry_type"] == "violation_sequence" and task["language"] == "C", "not a violation in C")
    require(about["format_version"] == "2.0", "the format's version is not 2.0")
    require(uuid.UUID(about["uuid"]).version and TIME.fullmatch(about["creation_time"]), "a malformed UUID or time")
    require(about["producer"]["name"] and about["producer"]["version"], "the producer is not named")
    # The first file is the program, wherever it is now.
    files = {name: Path(name) for name in task["input_files"]} | {task["input_files"][0]: program}
    for name, file in files.items():
        check_hash(file, task["input_file_hashes"][name])
    sources = {name: Source(file) for name, file in files.items()}

    def place_of(waypoint, fault_of) -> tuple[Source, int]:
        location = waypoint["location"]
        source, line = sources[location["file_name"]], location["line"]
        what = f"the {waypoint['type']} on line {line}"
        require(1 <= line <= len(source.lines), f"there is no line {line}")
        require("column" in location, f"{what} has no column")
        index = source.at(line, location["column"])
        require(index is not None, f"{what} is not at the start of a token")
        fault = fault_of(source, index)
        require(not fault, f"{what} {fault}")
        return source, index

    def step_of(waypoint) -> Step:
        constraint = waypoint["constraint"]
        if waypoint["type"] == "branching":
            require(constraint["value"] in ("true", "false"), 'a branching is not "true" or "false"')
            return Step(None, True, constraint["value"] == "true", place_of(waypoint, acceptance.fault_of_branching))
        require(waypoint["type"] == "function_return", "a waypoint is neither a function_return nor a branching")
        require(constraint["format"] == "acsl_expression", "a constraint is not an acsl_expression")
        source, index = place_of(waypoint, acceptance.fault_of_return)
        return result_in(constraint["value"], source[source.callee(index)])._replace(place=(source, index))

    *waypoints, target = [only_waypoint(item["segment"]) for item in entry["content"]]
    steps = [step_of(waypoint) for waypoint in waypoints]
    calls = [step.place for step in steps if step.function]
    for (source, one), (other_source, other) in set(zip(calls, calls[1:])):
        is_open = source is other_source and acceptance.have_open_order(source, one, other)
        require(not is_open, f"the order of the inputs on line {source.position(one)[0]} depends on the compiler")
    require(target["type"] == "target" and "constraint" not in target, "the last waypoint is not a plain target")
    target_source, _ = place_of(target, acceptance.fault_of_target)
    kind, *functions = property_in(task["specification"])
    require(kind in ("valid-deref", "valid-free", "unreach-call"), f"the format cannot express {kind}")
    bits = {"ILP32": 32, "LP64": 64}[task["data_model"]]
    may_fail = "--allocation-may-fail" in about["producer"].get("configuration", "")
    target_place = target_source.path, target["location"]["line"]
    return Witness(kind, *functions, bits, may_fail, list(sources.values()), steps, *target_place)


def only_waypoint(segment: list) -> dict:
    require(len(segment) == 1 and segment[0]["waypoint"]["action"] == "follow", "a segment is not one step to follow")
    return segment[0]["waypoint"]
