"""What the five assignments import: a personal plant for each."""

from scc_kit.course.exercises.assignments.crucibles import CruciblePlant
from scc_kit.course.exercises.assignments.iron import IronPlant
from scc_kit.course.exercises.assignments.ladles import LadlePlant
from scc_kit.course.exercises.assignments.power import PowerPlant
from scc_kit.course.exercises.assignments.service import ServicePlant

__all__ = ["CruciblePlant", "IronPlant", "LadlePlant", "PowerPlant", "ServicePlant"]
