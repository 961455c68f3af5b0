"""The assignments with their answers. An answer takes the plant and a plan, and returns a schedule.

Each file in answers/ has the worked answers `valid`, `good` and `best`. Its `EARNING[n]` lists answers that
earn exactly n steps.
"""

from scc_kit.chapters.assignments import CruciblePlant, IronPlant, LadlePlant, PowerPlant, ServicePlant
from tests.assignments.answers import a1, a2, a3, a4, a5

ASSIGNMENTS = {
    "A1": (IronPlant, a1),
    "A2": (ServicePlant, a2),
    "A3": (PowerPlant, a3),
    "A4": (LadlePlant, a4),
    "A5": (CruciblePlant, a5),
}
