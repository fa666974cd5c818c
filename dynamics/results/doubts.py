"""What can go wrong in a job, each with its code and the advice that the user gets."""

from dataclasses import dataclass, field
from enum import Enum


class Trouble(Enum):
    """The code of a doubt is its name in lower case, with hyphens. Its value is the sentence.

    In a sentence {state} is a point of the portrait and {parameters} a point of the diagram. {at} names the latter
    where a portrait was computed for a diagram, and is empty otherwise. Of two troubles at one point of a diagram,
    the one that comes first here is shown.
    """

    READING = "{text}"

    # The field as a whole
    ZERO_FIELD = "The field is zero, so every point is an equilibrium."
    NO_FIELD = "The field is zero or undefined all over this view."
    CURVE_OF_EQUILIBRIA = "There is a whole curve of equilibria, whose points are not listed one by one."
    SHARED_FACTOR = "The two rates share a factor. Curves of equilibria on which it vanishes are not followed."
    JUMPS = (
        "The field jumps. With a delay or in polar coordinates sliding is not followed, and multipliers omit the jump."
    )
    CORNER = (
        "Sliding reaches {state}, where two jumps meet. The equations do not say how to slide along both, "
        "so orbits are held there."
    )
    BORDERS = "The field is defined piecewise. Bifurcations at its borders are not found."

    # Curves in a plane
    TRIPLE_ZERO = "The BT point at {parameters} is near a triple zero, so its normal form no longer applies."
    DEGENERATE_BT = "The BT point at {parameters} is degenerate, so it has no (μ1, μ2) unfolding."
    NO_UNFOLDING = "No (μ1, μ2) coordinates could be fitted at the BT point at {parameters}."
    NO_SERIES = "The field has no Taylor series at a BT point, so the analytic curves there are of leading order."
    CURVE_LOST = "A curve of {subject} points could not be followed beyond {parameters}. Zoom in there."
    CURVE_BUDGET = "A curve of {subject} points ran out of its budget at {parameters}. Choose a smaller window."
    CURVE_NOT_STARTED = "A curve of {subject} points should pass {parameters}, but could not be started. Zoom in there."
    LOOP_NOT_FOLLOWED = (
        "A loop through a saddle, with a jump or a reset, lies at {parameters}. Its curve is not followed."
    )
    TOO_MANY_CURVES = "Only the first {count} curves are followed, so some are missing. Choose a smaller window."

    # Branches along one parameter, and those that start the curves of a plane
    MULTIPLE_ROOT = "An equilibrium is a multiple root all along the range, and is not followed."
    ON_BORDER = "An equilibrium lies on a jump or a kink all along the range, and its stability is not followed."
    POLAR_ORIGIN = (
        "The field is not smooth at the origin, and near {parameters} the diagram misjudges its stability. "
        "The portrait has it right."
    )
    CIRCLE_UNDECIDED = "Whether the fold at {parameters} lies on an invariant circle could not be decided."
    BRANCH_LOST = "A branch of {subject} could not be followed beyond {parameters}, so a bifurcation may be missing."
    BRANCH_BUDGET = "A branch of {subject} ran out of its budget at {parameters}, so a bifurcation may be missing."
    BRANCH_NOT_STARTED = "A branch of {subject} should pass {parameters}, but could not be started. Zoom in there."
    TOO_MANY_BRANCHES = "Only the first {count} branches of {subject} are followed. Choose a smaller view or range."
    POINT_NOT_LOCATED = "A point of kind {subject} seems to lie near {parameters}, but could not be located."
    UNEXPLAINED_CHANGE = "The cycles change near {parameters}, but no bifurcation was found there. Zoom in there."
    CONNECTIONS_BUDGET = "A separatrix ran out of its budget at {parameters}, so a saddle connection may be missing."
    TOO_MANY_SHEETS = (
        "Only the first {count} stretches of equilibria are searched for saddle connections. Choose a smaller view."
    )

    # Equilibria
    EQUILIBRIA_BUDGET = (
        "The search for equilibria ran out of its budget{at}, so there may be more than those listed. "
        "Search a smaller view."
    )
    TOO_MANY_EQUILIBRIA = (
        "Only the {count} most central equilibria are kept{at}, so there are more than those listed. "
        "Search a smaller view."
    )
    LIMITED_SEARCH = "The search was limited to {text}. Equilibria lie outside too, so a bifurcation may be missing."
    UNRESOLVED_ROOT = "Whether there is an equilibrium at {state} could not be decided{at}."
    UNDECIDED_STABILITY = "Whether the equilibrium at {state} attracts could not be decided."

    # Cycles and other orbits
    CYCLES_BUDGET = "The search for cycles round {state} ran out of its budget{at}, so a cycle may be missing."
    NEAR_INVARIANT_LINE = (
        "Orbits round {state} come closer to an invariant line than can be computed{at}, so a cycle may be missing. "
        "That does not happen if the line is an axis."
    )
    UNRESOLVED_CYCLE = (
        "Orbits spiral toward a closed curve through {state} that could not be resolved{at}: by the "
        "Poincaré-Bendixson theorem it is a cycle, or a loop through a saddle."
    )
    INDEX_MISMATCH = (
        "The indices inside the cycle of period {period:.4g} do not add up to 1{at}, "
        "so it surrounds an equilibrium that is not listed."
    )
    SEPARATRIX_BUDGET = "A separatrix stops at {state}, because its work budget ran out."
    UNDECIDED_CONNECTION = "Whether two separatrices join at {state} could not be decided within their budget."
    ORBIT_BUDGET = "Orbit {number} stops at t = {time:.6g}, because its work budget ran out."
    ORBIT_SINGULAR = "Orbit {number} stops at t = {time:.6g}, because the field is singular there."
    WHOLE_BUDGET = "The whole system's orbit {number} stops at t = {time:.6g}, because its work budget ran out."
    WHOLE_SINGULAR = "The whole system's orbit {number} stops at t = {time:.6g}, because the field is singular there."
    ENDLESS_RESETS = "Orbit {number} stops at t = {time:.6g}, because it is reset infinitely often by then."
    WHOLE_ENDLESS_RESETS = (
        "The whole system's orbit {number} stops at t = {time:.6g}, because it is reset infinitely often by then."
    )
    ORBIT_STUCK = (
        "By t = {time:.6g} orbit {number} has crossed jumps infinitely often, as happens where two of them meet. "
        "That is not followed, so it goes no further than {state}."
    )
    WHOLE_STUCK = (
        "The whole system's orbit {number} stops at t = {time:.6g}, where it would slide along two jumps at once. "
        "That is not followed."
    )
    PULSES_BUDGET = "The forcing has too many sharp features to place them all, so a short pulse may be missed."
    TOO_MANY_JUMPS = "The field has too many pieces to locate their borders, so sliding along them is not followed."
    ROTATIONS_BUDGET = "The search for orbits that go right round ran out of its budget{at}, so a cycle may be missing."
    UNDECIDED_BASINS = "Some orbits reached no known attractor within their budget, and are shown as undecided."
    UNSURE_VIEW = "The view was chosen from an incomplete search, so it may leave something out. Try a wider one."

    # Regions
    MIXED_REGION = "The portrait changes near {parameters} with no curve between, so that region is left blank."
    UNNAMED_REGION = "The portrait at {parameters} could not be settled, so its region is not named."
    TOO_MANY_REGIONS = "Only the {count} largest regions are named. Choose a smaller window."

    # Delay equations
    UNSETTLED_ORBITS = "Some orbits had not settled when their budget ran out{at}, so an attractor may be missing."
    APERIODIC = "An attractor was found that is not periodic, or whose period is very long."
    TOO_MANY_MODES = "Orbits were started from only {count} of the unstable modes{at}, so an attractor may be missing."
    ROOTS_UNCOUNTED = "The unstable roots could not be counted at {parameters}, so a Hopf point may be missing."
    TOO_MANY_FAMILIES = "Unstable cycles were sought from only {count} of the growing modes{at}."
    FAMILY_LOST = "The search for unstable cycles round {state} could not be finished{at}, so one may be missing."
    UNDECIDED_CYCLE = "The stability of a cycle of period {period:.4g} could not be decided{at}."
    MANY_TURNS = "Cycles that take several turns to close bifurcate further near {parameters}. That is not followed."

    # Forcing and resets
    RESPONSES_BUDGET = "Orbits take too many steps for a whole search{at}, so a periodic one may be missing."
    RESPONSE_MISSING = "The indices of the periodic responses do not add up{at}, so one is missing."
    RESPONSES_UNCOUNTED = "The periodic responses could not be counted by their indices{at}, so one may be missing."
    TOO_MANY_RESPONSES = "Only {count} periodic orbits are kept{at}. There are more."

    # Closed forms
    NO_CLOSED_FORM = "The {subject} curve has no closed form that could be found. It is computed numerically."
    TOO_MANY_POINTS = "Only the first {count} BT and cusp points are listed. Choose a smaller window."
    ALGEBRA_MEMORY = "The algebra ran out of memory, so these formulas are incomplete."
    ALGEBRA_FAILED = "The algebra failed on the {subject}, so these formulas are incomplete."

    TIME_LIMIT = "The time limit of {seconds:g} seconds ran out, so this result is incomplete."

    @property
    def code(self) -> str:
        return self.name.lower().replace("_", "-")

    @property
    def has_place(self) -> bool:
        """In a diagram. Any other trouble concerns the whole of it."""
        return "{at}" in self.value or "{parameters}" in self.value


@dataclass(frozen=True)
class Place:
    """A point of the portrait, a point of the diagram, or both."""

    x: float | None = None
    y: float | None = None
    p: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Doubt:
    code: str
    message: str
    place: Place | None = None


@dataclass(frozen=True, kw_only=True)
class Doubtful:
    """What every result says of itself."""

    doubts: tuple[Doubt, ...] = ()
    warnings: tuple[str, ...] = field(init=False)  # the doubts' messages, one for one

    def __post_init__(self) -> None:
        object.__setattr__(self, "warnings", tuple(doubt.message for doubt in self.doubts))
