"""docs/calls.md and docs/format.md say exactly what the code offers."""

import inspect
import re
from pathlib import Path

import pytest

import scc_kit as scc
from scc_kit.cli import main
from scc_kit.core import schema
from scc_kit.files.grid import MAX_BYTES, MAX_ROWS

DOCS = Path(__file__).parent.parent / "docs"
CALLS, FORMAT = ((DOCS / name).read_text(encoding="utf-8") for name in ("calls.md", "format.md"))


def section(page, title):
    return page.partition(f"\n## {title}\n")[2].partition("\n## ")[0]


def rows(text):
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in re.findall(r"^\| .*", text, re.M)]


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def help_of(capsys, *command):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    return capsys.readouterr().out


def test_the_public_names_are_those_on_the_page():
    assert set(re.findall(r"`scc\.(\w+)", CALLS)) == set(scc.__all__)


@pytest.mark.parametrize("name, listed", re.findall(r"^\| `scc\.(\w+)\((.*?)\)`", CALLS, re.M))
def test_a_call_takes_its_arguments_in_the_listed_order(name, listed):
    listed = re.findall(r"\w+", listed)
    parameters = list(inspect.signature(getattr(scc, name)).parameters.values())
    assert [own.name for own in parameters[: len(listed)]] == listed
    assert all(
        own.default is not own.empty or own.kind is own.VAR_KEYWORD for own in parameters[len(listed) :]
    )


def test_a_type_has_its_listed_attributes():
    plan = scc.load("dedicated-small")
    result = scc.solve(plan, method="rga", seed=1, generations=1)
    items = [plan, scc.load("aluminium-small"), result, scc.check(plan, result.schedule), scc.PlanError([])]
    listed = {name: quoted(attributes) for name, attributes, _ in rows(section(CALLS, "Types"))}
    for item in items:
        assert [name for name in listed[f"`scc.{type(item).__name__}`"] if not hasattr(item, name)] == []


def test_the_methods_are_those_on_the_page_and_in_the_help(capsys, monkeypatch):
    assert {name for row in rows(section(CALLS, "Methods")) for name in quoted(row[0])} == set(scc.METHODS)
    monkeypatch.setenv("COLUMNS", "500")
    assert set(scc.METHODS) <= set(re.findall(r"[\w-]+", help_of(capsys, "solve")))


def test_the_commands_and_their_options_are_those_on_the_page(capsys):
    usages = dict(re.findall(r"^scc-kit (\w+)(.*(?:\n  +.*)?)", section(CALLS, "Commands"), re.M))
    assert set(usages) == set(re.findall(r"^    (\w+)", help_of(capsys), re.M))
    for command, usage in usages.items():
        offered = re.findall(r"^  (--[\w-]+)", help_of(capsys, command), re.M)
        assert set(re.findall(r"--[\w-]+", usage)) == set(offered), command


@pytest.mark.parametrize("kind", schema.TABLES)
def test_the_format_page_has_every_table_column_and_setting(kind):
    def marked(item):
        return item.name if item.required else f"[{item.name}]"

    text = section(FORMAT, kind.title())
    for table in schema.TABLES[kind].values():
        assert [marked(table), ", ".join(map(marked, table.columns))] in [row[:2] for row in rows(text)]
    assert set(schema.SETTINGS[kind]) <= set(quoted(text))


def test_the_format_page_states_the_version_and_the_limits():
    assert f"format version {schema.FORMAT_VERSION}." in FORMAT
    stated = {row[1].split()[0] for row in rows(section(FORMAT, "Limits"))}
    limits = schema.MAX_CHARGES, schema.MAX_MACHINES, schema.MAX_NAME, schema.MAX_NUMBER, MAX_ROWS
    assert {f"{limit:,.0f}" for limit in (*limits, MAX_BYTES / 1e6)} <= stated
