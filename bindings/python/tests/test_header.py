"""Holds the binding's declarations to pnts.h, as a C compiler reads it."""

import ctypes
import re
import sys
from enum import EnumMeta
from pathlib import Path

import pytest
from support import ROOT, compile_c, run

import pnts
from pnts import _constants, _library, _signatures, _structs

HEADER = re.sub(r"/\*.*?\*/", "", (ROOT / "include/pnts.h").read_text(), flags=re.DOTALL)
PREFIXES = {"Status": "ERROR", "WarningCode": "WARNING", "ContentKind": "CONTENT"}


def prefix(group):
    return PREFIXES.get(group) or re.sub(r"\B(?=[A-Z])", "_", group).upper()


CONSTANTS = {f"PNTS_{name}": v for name, v in vars(_constants).items() if type(v) is int} | {
    f"PNTS_{prefix(group)}_{member.name}".replace("ERROR_OK", "OK"): member
    for group, members in vars(_constants).items()
    if isinstance(members, EnumMeta)
    for member in members
}
STRUCTS = {
    name: struct._fields_
    for name, struct in vars(_structs).items()
    if name.startswith("pnts_") and hasattr(struct, "_fields_")
}
SCALARS = {
    None: "void",
    ctypes.c_char: "char",
    ctypes.c_char_p: "char *",
    ctypes.c_void_p: "void *",
    ctypes.c_double: "double",
    ctypes.c_uint8: "uint8_t",
    ctypes.c_int32: "int32_t",
    ctypes.c_uint32: "uint32_t",
    ctypes.c_uint64: "uint64_t",
}


def spell(kind):
    if kind in SCALARS:
        return SCALARS[kind]
    if issubclass(kind, ctypes.Array):
        return f"__typeof__({spell(kind._type_)}[{kind._length_}])"
    return kind.__name__ if issubclass(kind, ctypes.Structure) else f"{spell(kind._type_)} *"


def compare(folder, constants=CONSTANTS, structs=STRUCTS, signatures=_signatures.SIGNATURES):
    """Compiles an assertion for each declaration, and gives the names of those that fail."""
    checks = {name: f"{name} == {int(value)}" for name, value in constants.items()}
    same = "__builtin_types_compatible_p(__typeof__({}), {})".format
    for name, fields in structs.items():
        struct = type(name, (ctypes.Structure,), {"_fields_": fields})
        checks[name] = f"sizeof({name}) == {ctypes.sizeof(struct)}"
        for field, kind in fields:
            # Text with no NUL at its end is an address to ctypes.
            kind = ctypes.c_char_p if field.endswith("_json") else kind
            at = f"offsetof({name}, {field}) == {getattr(struct, field).offset}"
            checks[f"{name}.{field}"] = f"{at} && {same(f'(({name} *)0)->{field}', spell(kind))}"
    for name, (result, *parameters) in signatures.items():
        listed = ", ".join(map(spell, parameters)) or "void"
        checks[name] = same(name, f"{spell(result)} ({listed})")

    # ctypes has no const, and its size_t is just the integer of that width.
    source = "#include <stddef.h>\n#include <stdint.h>\n#define const\n"
    source += f"#define size_t {spell(ctypes.c_size_t)}\n#include <pnts.h>\n"
    source += f'_Static_assert(sizeof(sizeof 0) == {ctypes.sizeof(ctypes.c_size_t)}, "size_t");\n'
    source += "".join(f'_Static_assert({check}, "<{name}>");\n' for name, check in checks.items())
    done = compile_c(folder, source, "check.o", "-c", check=False)
    failed = set(re.findall(r"error: .*<([\w.]+)>", done.stderr))
    assert failed or done.returncode == 0, done.stderr
    return failed


def test_nothing_is_missing():
    assert set(re.findall(r"(pnts_\w+)\(", HEADER)) == set(_signatures.SIGNATURES)
    assert set(re.findall(r"#define (PNTS_(?!VERSION|H\b)\w+)", HEADER)) == set(CONSTANTS)
    structs = re.findall(r"typedef struct (\w+) \{(.*?)\}", HEADER, re.DOTALL)
    declared = {name: re.findall(r"(\w+)(?:\[\d+\])?;", body) for name, body in structs}
    assert declared == {name: [field for field, _ in fields] for name, fields in STRUCTS.items()}


def test_values_layouts_and_signatures_match(tmp_path):
    assert compare(tmp_path) == set()


def test_the_comparison_can_fail(tmp_path):
    flags, max_points, max_memory, _ = STRUCTS["pnts_options"]
    failed = compare(
        tmp_path,
        {"PNTS_OK": 1},
        {"pnts_options": [max_points, flags, ("max_memory", ctypes.c_double)]},
        {"pnts_memory_usage": (ctypes.c_uint32, _signatures.TILE)},
    )
    fields = {f"pnts_options.{name}" for name, _ in (flags, max_points, max_memory)}
    assert failed == {"PNTS_OK", "pnts_options", "pnts_memory_usage", *fields}


def test_the_package_uses_every_export_and_flag():
    source = "".join(path.read_text() for path in Path(pnts.__file__).parent.glob("*.py"))
    unused = set(_signatures.SIGNATURES) - set(re.findall(r"lib\w*\.(pnts_\w+)", source))
    # pnts_batch_property_info_at and pnts_batch_property_strings give the same, and more.
    assert unused == {"pnts_batch_property_name", "pnts_batch_property_string"}
    flags = {name for name, value in vars(_constants).items() if type(value) is int}
    assert flags <= set(re.findall(r"k\.(\w+)", source))


def test_the_version_is_cargos():
    version = re.findall(r'^version = "(.+)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[0]
    assert pnts.__version__ == version == ".".join(map(str, _library.NEEDED))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (
            "unsigned pnts_version(void) { return 9002; }",
            f"this binding needs pnts {pnts.__version__} or newer, but {{}} is 0.9.2",
        ),
        ("int other(void) { return 0; }", "cannot load {} as the pnts library: "),
    ],
)
def test_an_old_or_foreign_library_gets_one_message(tmp_path, source, message):
    compile_c(tmp_path, source, "old.so", "-shared", "-fPIC")
    library = str(tmp_path / "old.so")
    said = run(sys.executable, "-c", "import pnts", check=False, PNTS_LIBRARY=library).stderr
    assert said.count("Traceback") == 1
    assert said.splitlines()[-1].startswith("ImportError: " + message.format(library))
