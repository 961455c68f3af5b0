"""Tells which file or sheet holds which table of a plan, and warns of the others."""

from collections.abc import Collection, Mapping

from scc_kit.core.cells import Row, did_you_mean, warn
from scc_kit.core.schema import SETTINGS_TABLE, TABLES
from scc_kit.files.grid import key, refusal

ALL_TABLES = {**TABLES["aluminium"], **TABLES["steel"], "settings": SETTINGS_TABLE}
_NOT_TABLES = ("about", "readme", "notes", "help", "info", "instructions", "schedule", "summary")
_OTHER_WORDS = {
    "heats": "charges",
    "grades": "routes",
    "sequences": "casts",
    "changeovers": "setups",
    "changeover": "setups",
    "travel": "transport",
    "maintenance": "downtime",
    "outages": "downtime",
    "stops": "downtime",
    "equipment": "machines",
}


def find_sources(plan: str, titles: Mapping[str, str], noun: str) -> dict[str, str]:
    """The file or sheet of each table that is there. A planner's words count where a needed one is not."""
    sources: dict[str, str] = {}
    for source, title in titles.items():
        if key(title) in ALL_TABLES and sources.setdefault(key(title), source) != source:
            both = f"'{sources[key(title)]}' and '{source}'"
            raise refusal(plan, f"the {noun}s {both} are both the table {key(title)}. Remove one.")
    others = {_OTHER_WORDS.get(key(title), ""): source for source, title in reversed(list(titles.items()))}
    if "orders" not in sources and others.keys() & {"machines", "routes", "charges"} - sources.keys():
        sources |= {table: source for table, source in others.items() if table and table not in sources}
    if not sources:
        found = f" Its {noun}s are: {', '.join(list(titles)[:10])}." if titles else ""
        needed = {"sheet": "machines, routes and charges", "file": "machines.csv, routes.csv, charges.csv"}
        raise refusal(plan, f"this is not a plan. A steel plan has the {noun}s {needed[noun]}.{found}")
    return sources


def meant_table(title: str, used: Collection[str]) -> str:
    """A sentence that suggests the table that a title may mean, or nothing."""
    if table := _OTHER_WORDS.get(key(title)):
        return f" Did you mean '{table}'?"
    absent = [table for table in ALL_TABLES if table not in used]
    return did_you_mean(title, absent) or did_you_mean(title, ALL_TABLES)


def warn_of_others(titles: Mapping[str, str], used: Collection[str], suffix: str = "") -> None:
    """`titles` is by file or sheet, and `used` names the tables that were found."""
    for source, title in titles.items():
        if key(title) not in _NOT_TABLES:
            hint = meant_table(title, used).replace("'?", f"{suffix}'?")
            warn(Row(source), None, f"this is not a table of the plan, and is not used.{hint}")
