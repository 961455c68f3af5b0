"""A plan of one's own for each student, which the marker can make again from the name alone."""

import hashlib
import unicodedata
from itertools import permutations

from scc_kit.core.plan import Plan

# Work that was set under one version is marked under another, so nothing here may ever change.
_STAGES = {"converter": ("CV1", "CV2"), "refining": ("LF1", "LF2"), "caster": ("CC1", "CC2")}
_TIMES = {"converter": (38, 50), "refining": (25, 45), "caster": (32, 48)}
_GRADES = ("A", "B", "C")
_CASTS = ("K1", "K2", "K3", "K4", "K5")
_SLOWEST_CASTING = 8  # minutes above the standard time


def identity(student: str | int) -> str:
    """A name as it survives in a file name: 'Zoë Ng', 'zoe_ng' and 'ZOE-NG' are one student."""
    letters = unicodedata.normalize("NFKD", str(student).casefold())
    kept = (c for c in letters if unicodedata.category(c)[0] in "LMN" and not "\u0300" <= c <= "\u036f")
    if not (found := "".join(kept)):
        raise ValueError(f"A student's name or id needs a letter or a digit, but {student!r} has none.")
    return found


def personal_plan(student: str | int, course: str = "") -> Plan:
    """A generated plan of 15 to 25 charges in five casts. Another `course` gives everyone another plan.

    It always has a schedule: two converters and two refining stations can feed any one cast at a time.
    """
    who = identity(student)

    def draw(what: str, low: int, high: int) -> int:
        """A hash, since no library promises the same random numbers in its next version."""
        digest = hashlib.sha256(f"{course}\n{who}\n{what}".encode()).digest()
        return low + int.from_bytes(digest[:8], "big") % (high - low + 1)

    routes = []
    for grade in _GRADES:
        for step, (stage, limits) in enumerate(_TIMES.items(), 1):
            time = draw(f"time {grade} {stage}", *limits)
            longest = time + _SLOWEST_CASTING if stage == "caster" else None
            routes.append({"route": grade, "step": step, "stage": stage, "time": time, "max_time": longest})
    members = [cast for cast in _CASTS for _ in range(draw(f"size {cast}", 3, 5))]
    return Plan(
        machines=[
            {"machine": name, "stage": stage, "available": 5 * draw(f"available {name}", 0, 4)}
            for stage, names in _STAGES.items()
            for name in names
        ],
        routes=routes,
        charges=[
            {
                "charge": f"H{number}",
                "cast": cast,
                "route": _GRADES[draw(f"grade {cast}", 0, 2)],
                "max_sojourn": 90,
            }
            for number, cast in enumerate(members, 1)
        ],
        casts=[{"cast": cast, "caster": _STAGES["caster"][at % 2]} for at, cast in enumerate(_CASTS)],
        setups=[
            {"from": first, "to": second, "time": 5 * draw(f"setup {first} {second}", 4, 12)}
            for own in (_CASTS[::2], _CASTS[1::2])
            for first, second in permutations(own, 2)
        ],
        transport=[
            {"from": "converter", "to": "refining", "time": 5},
            {"from": "refining", "to": "caster", "time": 10},
        ],
        settings={"cast_order": "free", "waiting_weight": 0.1},
        name=str(student),
    )
