"""Makes a module cheaper for MicroPython, without moving a line or renaming a function, so tracebacks stay true.

MicroPython keeps every distinct name on the heap for ever, and searches them one by one whenever it loads a module or
makes a string. So private data and parameters get names that all modules share. Private constants become `const`,
which the sources cannot say because the PC imports them too.
"""

import ast
from collections.abc import Iterable, Iterator, Mapping

_Function = ast.FunctionDef | ast.Lambda
_Edit = tuple[int, int, int, str]  # line, first and last column, new text


def shrunk(sources: Mapping[str, bytes], fold: bool = True) -> dict[str, bytes]:
    """Without `fold`, the result still runs on CPython."""
    modules = {}
    for path, source in sources.items():
        try:
            modules[path] = ast.parse(source)
        except (SyntaxError, ValueError):
            return dict(sources)  # mpy-cross will say what is wrong
    fixed = {name for module in modules.values() for name in _used_from_outside(module)}
    smaller = {}
    for path, module in modules.items():
        edits = [*_private_names(module, fixed), *_parameters(module, fixed, 0), *(_constants(module) if fold else ())]
        smaller[path] = _edited(sources[path], edits)
    return smaller


def _used_from_outside(module: ast.Module) -> Iterator[str]:
    """Names that one place may know another place by: these keep their spelling everywhere."""
    attributes = [node for node in ast.walk(module) if isinstance(node, ast.Attribute)]
    own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    for node in ast.walk(module):
        if isinstance(node, ast.Attribute) and not (_is_self(node.value) and node.attr in own):
            yield node.attr if node.attr.startswith("_") else ""
        elif isinstance(node, ast.keyword | ast.alias):
            yield (node.arg or "") if isinstance(node, ast.keyword) else node.name
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name if node.name.startswith("_") else ""
        elif isinstance(node, ast.Global | ast.Nonlocal):
            yield from node.names
        elif isinstance(node, ast.JoinedStr):
            # Python 3.11 does not give reliable columns inside an f-string.
            yield from (inner.id for inner in ast.walk(node) if isinstance(inner, ast.Name))
            yield from (inner.attr for inner in ast.walk(node) if isinstance(inner, ast.Attribute))
        if isinstance(node, ast.ClassDef):
            # A subclass shares its instances with a base that may be in another module.
            inside = node.body if node.bases else [line for line in node.body if not isinstance(line, ast.FunctionDef)]
            for inner in (inner for line in inside for inner in ast.walk(line)):
                name = inner.attr if isinstance(inner, ast.Attribute) else getattr(inner, "id", "")
                yield name if name.startswith("_") else ""


def _is_self(node: ast.expr) -> bool:
    return isinstance(node, ast.Name) and node.id == "self"


def _private_names(module: ast.Module, fixed: set[str]) -> Iterator[_Edit]:
    parameters = {node.arg for node in ast.walk(module) if isinstance(node, ast.arg)}
    numbers: dict[str, int] = {}
    for node in ast.walk(module):
        if isinstance(node, ast.Attribute | ast.Name):
            name = node.attr if isinstance(node, ast.Attribute) else node.id
            if name[0] == "_" and name[1:2].isalpha() and name not in fixed and name not in parameters:
                line, end = node.end_lineno or 0, node.end_col_offset or 0
                yield line, end - len(name), end, f"_{numbers.setdefault(name, len(numbers))}"


def _parameters(scope: ast.AST, fixed: set[str], taken: int) -> Iterator[_Edit]:
    for node in ast.iter_child_nodes(scope):
        if not isinstance(node, _Function):
            yield from _parameters(node, fixed, taken)
            continue
        body = node.body if isinstance(node.body, list) else [node.body]
        inside = [inner for line in body for inner in ast.walk(line)]
        rebound = {inner.arg for inner in inside if isinstance(inner, ast.arg)}
        rebound |= {inner.name or "" for inner in inside if isinstance(inner, ast.ExceptHandler | ast.FunctionDef)}
        for number, parameter in enumerate(node.args.args, taken):
            name = parameter.arg
            if name != "self" and name not in fixed and name not in rebound:
                for use in (parameter, *(inner for inner in inside if getattr(inner, "id", "") == name)):
                    assert isinstance(use, ast.arg | ast.Name)
                    yield use.lineno, use.col_offset, use.col_offset + len(name), f"_{number}_"
        yield from _parameters(node, fixed, taken + len(node.args.args))


def _constants(module: ast.Module) -> Iterator[_Edit]:
    names = [node for node in ast.walk(module) if isinstance(node, ast.Name)]
    for statement in module.body:
        match statement:
            case ast.Assign([ast.Name(name) as target], ast.Constant(int() | float()) as value):
                # MicroPython replaces only the uses that come later.
                others = [other for other in names if other.id == name and other is not target]
                later = all(other.lineno > target.lineno and isinstance(other.ctx, ast.Load) for other in others)
                if later and (name == "TYPE_CHECKING" or name.startswith("_")):
                    end = value.end_col_offset or 0
                    yield value.lineno, value.col_offset, value.col_offset, "const("
                    yield value.lineno, end, end, ")"


def _edited(source: bytes, edits: Iterable[_Edit]) -> bytes:
    lines = source.splitlines(keepends=True)
    for line, start, end, text in sorted(edits, reverse=True):
        lines[line - 1] = lines[line - 1][:start] + text.encode() + lines[line - 1][end:]
    return b"".join(lines)
