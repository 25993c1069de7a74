"""Reads violation witnesses in GraphML 1.0 and YAML 2.0 that describe one path, and checks their form."""
import codecs
import hashlib
import re
import uuid
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import yaml

GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
SPECIFICATION = re.compile(
    r"CHECK\( init\((?P<entry>\w+)\(\)\), "
    r"LTL\(G (?:(?P<kind>valid-(?:deref|free|memtrack|memcleanup))|! call\((?P<error>\w+)\(\)\))\) \)"
)
TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)")
CONSTRAINT = re.compile(r"\\result (==|!=) (-?\d[\d.e+\-/ ]*)")


class Malformed(Exception):
    pass


class Result(NamedTuple):
    """What a call returns. `function` is None where a macro hides its name."""

    function: str | None
    equal: bool
    constant: str


class Witness(NamedTuple):
    kind: str
    entry: str
    error_function: str | None
    bits: int
    results: list[Result]
    target_file: Path
    target_line: int


def require(condition, fault: str) -> None:
    if not condition:
        raise Malformed(fault)


def lines_of(path: Path) -> list[str]:
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return re.split(r"\r\n?|\n", text)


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


def result_in(constraint: str, function: str | None) -> Result:
    match = CONSTRAINT.fullmatch(constraint)
    require(match, f"not a comparison of \\result with a constant: {constraint}")
    return Result(function, match[1] == "==", match[2])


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
    line_count = len(lines_of(program))
    require(all(1 <= int(edge.get("startline", 1)) <= line_count for edge in edges), "a line is not in the program")
    results = [result_in(it["assumption"], it["assumption.resultfunction"]) for it in edges if "assumption" in it]
    bits = int(about["architecture"][:2])
    return Witness(*property_in(about["specification"]), bits, results, program, int(edges[-1]["startline"]))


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
    lines = {name: lines_of(file) for name, file in files.items()}

    def text_up_to(location) -> str | None:
        line, column = location["line"], location.get("column")
        require(1 <= line <= len(lines[location["file_name"]]), f"there is no line {line}")
        text = lines[location["file_name"]][line - 1]
        require(column is None or 1 <= column <= len(text), f"line {line} has no column {column}")
        return column and text[:column]

    *calls, target = [only_waypoint(item["segment"]) for item in entry["content"]]
    results = []
    for call in calls:
        require(call["type"] == "function_return", "a waypoint before the target is not a function_return")
        require(call["constraint"]["format"] == "acsl_expression", "a constraint is not an acsl_expression")
        text = text_up_to(call["location"])
        require(text is None or text.endswith(")"), "a function_return is not at a closing parenthesis")
        results.append(result_in(call["constraint"]["value"], text and callee_in(text)))
    require(target["type"] == "target" and "constraint" not in target, "the last waypoint is not a plain target")
    place = target["location"]
    require(not (text_up_to(place) or "").endswith((" ", "\t")), "the target is at a blank")
    kind, *functions = property_in(task["specification"])
    require(kind in ("valid-deref", "valid-free", "unreach-call"), f"the format cannot express {kind}")
    bits = {"ILP32": 32, "LP64": 64}[task["data_model"]]
    return Witness(kind, *functions, bits, results, files[place["file_name"]], place["line"])


def only_waypoint(segment: list) -> dict:
    require(len(segment) == 1 and segment[0]["waypoint"]["action"] == "follow", "a segment is not one step to follow")
    return segment[0]["waypoint"]


def callee_in(text: str) -> str | None:
    """The name before the parentheses with which `text` ends."""
    depth = 0
    for index in reversed(range(len(text))):
        depth += {")": 1, "(": -1}.get(text[index], 0)
        if depth == 0:
            name = re.search(r"(\w+)\s*$", text[:index])
            return name and name[1]
    return None
