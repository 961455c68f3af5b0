"""Records what a release offers, for test_release.py to hold every later version to.

Run it as a script from the root of a checkout of that release: python PATH/TO/record.py
"""

import ast
import inspect
import io
import json
import pkgutil
import re
import sys
from contextlib import redirect_stdout, suppress
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).parent
PLANS = ("dedicated-small", "sbihi-50", "order-large", "skipping-large", "blocking-large", "aluminium-large")
SEEDS = (0, 1)
EVALUATIONS = 250


def parameters(item):
    """As in a `def`, with a bare = for a default. A kernel's are only counted: it is called by position."""
    try:
        found = list(inspect.signature(getattr(item, "py_func", item)).parameters.values())
    except (TypeError, ValueError):
        return None
    if hasattr(item, "py_func"):
        return ["_" for own in found if own.default is own.empty]
    words = []
    for own in found:
        if own.kind is own.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        stars = {own.VAR_POSITIONAL: "*", own.VAR_KEYWORD: "**"}.get(own.kind)
        words.append(stars or own.name + "=" * (own.default is not own.empty))
    return words


def defined_in(module):
    for node in ast.parse(inspect.getsource(module)).body:
        targets = getattr(node, "targets", [getattr(node, "target", None)])
        names = [part.id for target in targets if target for part in ast.walk(target) if hasattr(part, "id")]
        yield from [node.name] if hasattr(node, "name") else names


def names_of(module, shown):
    """Every public function, class and method, and each other name that a lesson or a doc shows."""
    for name in dict.fromkeys([*defined_in(module), *getattr(module, "__all__", [])]):
        item = getattr(module, name)
        if name.startswith("_"):
            continue
        if hasattr(item, "refuses") and not inspect.isclass(item):
            yield name, None
            yield f"{name}.search", parameters(item.search)
        elif hasattr(item, "py_func") or inspect.isfunction(item) or inspect.isclass(item):
            if not item.__module__.startswith("scc_kit.course.exercises."):
                yield name, parameters(item)
            for own, member in vars(item).items() if item.__module__ == module.__name__ else ():
                if inspect.isclass(item) and not own.startswith("_"):
                    yield f"{name}.{own}", parameters(member) if inspect.isfunction(member) else None
        elif name in shown and len(name) > 1:
            yield name, None


def surface():
    code = [
        "".join(cell["source"])
        for path in Path("notebooks").rglob("*.ipynb")
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]
        if cell["cell_type"] == "code"
    ]
    docs = [path.read_text(encoding="utf-8") for path in Path("docs").rglob("*.md")]
    shown = set(re.findall(r"\w+", " ".join(code + re.findall(r"`[^`\n]+`", " ".join(docs)))))
    found = [info.name for info in pkgutil.walk_packages(["scc_kit"], "scc_kit.")]
    for module in ["scc_kit", *sorted(set(found) - {"scc_kit.__main__"})]:
        yield module
        for name, words in names_of(import_module(module), shown):
            yield f"    {name}" + ("" if words is None else f"({', '.join(words)})")


def flags():
    from scc_kit.cli import main

    def help_of(*command):
        with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
            main([*command, "--help"])
        return text.getvalue()

    commands = re.findall(r"^    (\w+)", help_of(), re.M)
    return {command: re.findall(r"^  (--[\w-]+)", help_of(command), re.M) for command in commands}


def seeded_result(method, plan, seed):
    """The objective, the evaluations and a checksum of the times, or None if the method refuses the plan."""
    import scc_kit as scc

    try:
        result = scc.solve(scc.load(plan), method, seed=seed, max_evaluations=EVALUATIONS)
    except scc.UnsupportedPlan:
        return None
    starts = result.schedule["start"].astype(float)
    return [round(result.objective, 4), result.evaluations, round(float(starts.sum()), 3)]


def main():
    sys.path.insert(0, str(Path.cwd()))
    import scc_kit as scc
    from scc_kit.studies import all_studies, stored

    runs = [
        (m, plan, seed)
        for m in scc.METHODS
        if m not in ("best", "milp", "cp-sat")
        for plan in PLANS
        for seed in SEEDS
    ]
    results = {"{} {} {}".format(*run): seeded_result(*run) for run in runs}
    numbers = {
        path.name[:2]: re.findall(r"### Exercise (\d\d\.\d+)", path.read_text(encoding="utf-8"))
        for path in sorted(Path("notebooks").glob("*.ipynb"))
    }
    facts = {
        "flags": flags(),
        "exercises": numbers,
        "studies": {name: list(stored(name)) for name in all_studies()},
        "results": {run: result for run, result in results.items() if result},
    }
    parts = [
        f'"{title}": {{\n' + ",\n".join(f' "{key}": {json.dumps(own)}' for key, own in part.items()) + "\n}"
        for title, part in facts.items()
    ]
    (HERE / "facts.json").write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")
    (HERE / "surface.txt").write_text("\n".join(surface()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
