"""Caps on the work of a search. Reaching one is reported to the job's ledger, and a test forces each.

Caps count work and never time, so a result does not depend on the machine's load. Read them as `budgets.NAME`.
"""

# Equilibria
EQUILIBRIA = 60  # listed in one portrait; a table of more cannot be read
ROOT_BOXES = 30_000  # examined for one pair of factors; a curve of roots would take any number
ROOT_CLUSTERS = 40  # groups of boxes that bisection leaves open; each costs a Taylor expansion

# Steps of integration
ORBIT_STEPS = 100_000  # for one of the user's orbits
ALL_ORBIT_STEPS = 400_000  # shared among the orbits of one portrait
WHOLE_STEPS = 300_000  # shared among those of a system with more than two variables
SEPARATRIX_STEPS = 4000  # for one of a portrait
RETURN_STEPS = 6000  # for one return to a ray
BASIN_STEPS = 4000  # for one point of the grid
SCAN_STEPS = 2000  # for one separatrix, in the scan of a range for saddle connections
CIRCLE_STEPS = 4000  # for the orbit that leaves a fold, to see whether it comes back

# The search for cycles
RAY_SAMPLES = 400  # of the return map on one stretch of a ray
RAY_STRETCHES = 40  # between the tangencies of one ray with the flow
DRIFT_STEPS = 40_000  # for the orbit that gives a torus's rotation number

# Forcing, jumps and resets
PULSE_MARKS = 20_000  # times at which a step must end, so that no pulse is missed
PIECES = 32  # of a field that is defined piecewise, each of which is searched for equilibria
ITERATE_STEPS = 5000  # for one period of the forcing, or from one reset to the next
MAP_STEPS = 1_000_000  # for all the orbits of one search for periodic ones
BORDER_POINTS = 1500  # round the box of that search, to count the periodic orbits inside
LINKS = 150  # of the chain in which one periodic orbit is followed
PERIODIC_ORBITS = 40  # in one portrait; a chaotic one has no end of them

# Branches and curves
EQUILIBRIUM_BRANCHES = 60  # along one parameter
CYCLE_BRANCHES = 24  # likewise
LOCAL_CURVES = 80  # of the equilibria in one plane, or of one sort of orbit
CURVE_POINTS = 3000  # on one half of an algebraic curve
LEGS = 120  # of one half of a curve of orbits, each of a few points
STRANDS = 24  # stretches of equilibria that are scanned, in pairs, for connections
REGIONS = 80  # named by portraits in one plane

# Closed forms
ALGEBRA_BYTES = 1_500_000_000  # of address space for their process; a paper's model needs a tenth
EXACT_POINTS = 12  # BT and cusp points of one plane

# Delay equations
DELAY_NODES = 80  # of the collocation that gives the characteristic roots
DELAY_WINDING_STEPS = 20_000  # along the imaginary axis, to count the unstable roots
DELAY_MODES = 24  # unstable modes from which an orbit is started
DELAY_STEPS_PER_TURN = 300  # while an orbit settles
DELAY_FAMILIES = 4  # growing modes from which a portrait's unstable cycles are sought
DELAY_INTERVALS = 60  # of the mesh on which a cycle is followed
DELAY_TURNS = 2  # of a cycle on a branch: doubled periods go on for ever
