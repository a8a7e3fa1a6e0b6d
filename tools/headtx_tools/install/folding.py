"""Lets mpy-cross fold a module's private constants and drop its type-checking imports, which saves a Pico's heap.

The sources cannot say `const` themselves, because the PC imports them too. No line moves, so tracebacks stay true.
"""

import ast


def folded(source: bytes) -> bytes:
    try:
        module = ast.parse(source)
    except (SyntaxError, ValueError):
        return source  # mpy-cross will say what is wrong
    names = [node for node in ast.walk(module) if isinstance(node, ast.Name)]
    lines = source.split(b"\n")
    for statement in module.body:
        if not isinstance(statement, ast.Assign) or statement.lineno != statement.end_lineno:
            continue
        target, value = statement.targets[0], statement.value
        if not isinstance(target, ast.Name) or len(statement.targets) > 1 or not _is_plain(value):
            continue
        # MicroPython replaces only the uses that come later.
        others = [name for name in names if name.id == target.id and name is not target]
        if any(name.lineno <= target.lineno or not isinstance(name.ctx, ast.Load) for name in others):
            continue
        if target.id == "TYPE_CHECKING" or target.id.startswith("_"):
            line = lines[value.lineno - 1]
            start, end = value.col_offset, value.end_col_offset
            lines[value.lineno - 1] = line[:start] + b"const(" + line[start:end] + b")" + line[end:]
    return b"\n".join(lines)


def _is_plain(value: ast.expr) -> bool:
    return isinstance(value, ast.Constant) and isinstance(value.value, int | float)
