"""List all that this version offers to other programs, one name to a line.

    python tests/interface/describe.py

Run it just before a release, and commit `<version>.txt`. Once released, that file never changes.
It uses only what every release has, so it also describes an older checkout that is on PYTHONPATH.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import sys
import tempfile
from pathlib import Path

import ezdxf
import meshio
import tomlkit
import typer

import eso
from eso.case.bundled import SCHEMA, bundled_folder
from eso.cli import execute
from eso.commands.app import app

HERE = Path(__file__).parent
SAVED = HERE.parent / "store" / "releases" / "0.1.0"
# What is done to the case of which saved result.
JOBS = {
    "optimise_topology": "run",
    "run": "run",
    "check": "assess",
    "assess": "assess",
    "simulate": "simulate",
}
KINDS = {int: "number", float: "number", str: "text", bool: "flag"}


def python_names():
    """With the place of each argument, and whether it may be left out."""
    offered = {name: getattr(eso, name) for name in eso.__all__}
    yield from (f"python {name}" for name in offered)
    yield from (f"python InputError is a {kind.__name__}" for kind in eso.InputError.__mro__)
    yield from (f"python Result.{name}" for name in eso.Result.__dataclass_fields__)
    offered |= {f"Result.{name}": getattr(eso.Result, name) for name in ("save", "to_dict")}
    for name, function in offered.items():
        if inspect.isfunction(function):
            arguments = inspect.signature(function).parameters.values()
            yield f"python {name} needs {[a.name for a in arguments if a.default is a.empty]}"
            for place, argument in enumerate(arguments):
                yield f"python {name}({argument.name}=)"
                if argument.kind is not argument.KEYWORD_ONLY:
                    yield f"python {name} argument {place} is {argument.name}"


def choices(option, command):
    """As the help lists them, such as <png|pdf|svg>."""
    usage, _ = option.get_help_record(typer.Context(command)) or ("", "")
    return re.findall(r"[\w-]+", usage.split()[-1]) if "|" in usage else []


def flags():
    root = typer.main.get_command(app)
    for name, command in {"eso": root, **root.commands}.items():
        yield f"command {name} needs {sum(option.required for option in command.params)}"
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for place, argument in enumerate(arguments):
            yield f"command {name} argument {place} takes {argument.nargs}"
        for option in (each for each in command.params if each not in arguments):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"command {name} {flag} takes {0 if option.is_flag else option.nargs}"
                if option.multiple:
                    yield f"command {name} {flag} repeats"
                yield from (
                    f"command {name} {flag} {choice}" for choice in choices(option, command)
                )


def case_keys(node, whole, path="case "):
    """Each key of the JSON schema, and each word that it may be."""
    if "$ref" in node:
        yield from case_keys(whole["definitions"][node["$ref"].rpartition("/")[2]], whole, path)
    for word in (*node.get("enum", ()), *([node["const"]] if "const" in node else ())):
        yield f"{path} = {word}"
    for key, inner in node.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from case_keys(inner, whole, f"{path}.{key}")
    for inner in (*node.get("anyOf", ()), node.get("items"), node.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from case_keys(inner, whole, path)


def result_keys(data, path):
    """Each key, with the kind of its value if that is a number, a text or a flag."""
    if isinstance(data, list):
        for inner in data:
            yield from result_keys(inner, f"{path}[]")
    elif isinstance(data, dict):
        for key, inner in data.items():
            yield f"{path}.{key}"
            if type(inner) in KINDS:
                yield f"{path}.{key} is {KINDS[type(inner)]}"
            yield from result_keys(inner, f"{path}.{key}")


def contents(path):
    """The columns, fields or layers of a file."""
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as table:
            return next(csv.reader(table))
    if path.suffix == ".vtu":
        mesh = meshio.read(path)
        return [*mesh.point_data, *mesh.cell_data]
    if path.suffix == ".dxf":
        return [layer.dxf.name for layer in ezdxf.readfile(path).layers]
    return []


def files(folder, prefix):
    for path in sorted(folder.glob("[!.]*.*")):
        yield f"{prefix} {path.name}"
        yield from (f"{prefix} {path.name}: {name}" for name in contents(path))


def outputs(job, scratch):
    """From a fresh result, and not a saved one: a key may be read back yet no longer written."""
    data = json.loads((SAVED / JOBS[job] / "result.json").read_bytes())["input"]
    getattr(eso, job)(eso.build_case(data)).save(scratch)
    saved = json.loads((scratch / "result.json").read_bytes())
    del saved["arrays"]  # the program's own record, which `load_result` reads
    yield from result_keys(saved, f"{job} result ")
    yield from files(scratch, f"{job} writes")
    with contextlib.redirect_stdout(io.StringIO()):
        execute(["plot", str(scratch), "--format", "svg", "--out", str(scratch / "plots")])
    yield from files(scratch / "plots", f"{job} plots")


def batch_outputs(scratch):
    data = json.loads((SAVED / "run" / "result.json").read_bytes())["input"]
    case = scratch / "girder.toml"
    case.write_text(tomlkit.dumps(data), encoding="utf-8")
    for command, *options in (["batch"], ["sweep", "--vary", "concrete.fc=4,5"]):
        arguments = [
            command,
            str(case),
            *options,
            "--no-figures",
            "--jobs",
            "1",
            "--out",
            str(scratch / command),
        ]
        with contextlib.redirect_stdout(io.StringIO()):
            execute(arguments)
        yield from files(scratch / command, f"batch {command} writes")


def inputs():
    root = bundled_folder()
    schema = json.loads((root / SCHEMA).read_bytes())
    yield from python_names()
    yield from flags()
    yield from case_keys(schema, schema)
    yield from (f"bundled {path.relative_to(root).as_posix()}" for path in root.rglob("*.toml"))


def main():
    lines = set(inputs())
    for job in JOBS:
        with tempfile.TemporaryDirectory() as scratch:
            lines.update(outputs(job, Path(scratch)))
    with tempfile.TemporaryDirectory() as scratch:
        lines.update(batch_outputs(Path(scratch)))
    lines -= {line.partition(" is ")[0] for line in lines if " result " in line and " is " in line}
    text = "".join(f"{line}\n" for line in sorted(lines))
    Path(sys.argv[1] if sys.argv[1:] else HERE / f"{eso.__version__}.txt").write_bytes(
        text.encode()
    )


if __name__ == "__main__":
    main()
