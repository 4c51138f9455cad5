"""How hard the bounds are tightened. Any prices and weights give a valid bound, so none of these can make one wrong."""

#: Subgradient steps on the prices: at most, and at least ...
STEPS, FEWEST_STEPS = 70, 18
#: ... where in between they end after touching this many entries, at the usual epsilon.
WORK = 8e7
#: Steps on the weights for each on the prices. They cost far less.
WEIGHT_STEPS = 4
#: The first step's length, for prices and weights alike, and the part of it that is left at the end.
FIRST_STEP, LAST_PRICE_STEP, LAST_WEIGHT_STEP = 0.7, 0.1, 0.2
#: No weight changes by more than this power of e in one step.
LARGEST_WEIGHT_STEP = 2
#: No weight falls below this part of its first value, so that a row can come back.
LEAST_WEIGHT = 1e-4
#: A limit's charge moves by up to this part of the best node's worth in a step.
MULTIPLIER_STEP = 0.3
#: The most loaded nodes jump about, so prices follow their running mean, which keeps this much of its past ...
MOMENTUM = 0.7
#: ... and forgets a node that has fallen below this.
FORGOTTEN = 0.02

#: A dual counts only if it refutes by this share, so that it survives the proof's own rounding.
CLEAR_MARGIN = 1e-6
#: Tuning ends once the bound is this near to the least that the sample allows, as a multiple of epsilon.
NEAR_FLOOR = 0.03
#: Loads are also capped for this multiple of the tuned level, which leaves room for nodes beyond the shortlist.
ROOMY_CAP = 1.1
#: If nodes beyond the shortlist raise the bound by more than this factor, they join it, up to this many times.
SPOILED, PRICINGS = 1.01, 3
#: The most loaded nodes that join: at least so many, and so many a seed.
JOINING, JOINING_PER_SEED = 256, 4

# Branching. Work is in entries touched, at the usual epsilon; a core does about a billion a second.

#: Beyond this many seeds, the same work proves ever less, so the work falls with the square of k.
FEW_SEEDS = 6
#: Up to this many seeds, branching goes before the dual, with this much work.
FIRST_TRY_SEEDS, FIRST_TRY_WORK = 10, 1.5e8
#: If only proxies keep that try this multiple of epsilon above the floor, the dual will not do better.
PROXY_SLACK = 0.2
#: Where the dual leaves this gap, branching gets this work. Below, it goes with the cube of the gap.
WIDE_GAP, MOST_WORK = 0.16, 5e9
#: With less work than this for each entry of the pool, a try gets nowhere.
WORTH_A_TREE = 8
#: The first try closes this part of the gap. Later ones aim at this growth in work, and the last at this part of
#: what is left.
FIRST_GAP_SHARE, GROWTH, LAST_TRY_SHARE = 0.25, 6, 0.75
#: How fast the work's logarithm rises as the level's falls: until that is measured, and at least.
USUAL_SLOPE, LEAST_SLOPE = 25.0, 10.0
#: A try that would lower the level by less than this multiple of epsilon is not made.
LEAST_STEP = 0.05
#: Nodes beyond the shortlist are sorted by their two best rows, if that makes at most this many proxies.
MOST_PROXIES = 2048
#: Seeds that meet a level raise it by at least this multiple of epsilon, so that near ties do not each cost a stop.
LEVEL_STEP = 0.005
#: Steps on the weights at the root: at first, and after each of its branches.
ROOT_STEPS, LATER_ROOT_STEPS = 100, 6
#: What a branch of the root, or a leaf, costs in Python. And the work after which the kernel pauses, for Ctrl-C.
BRANCH_WORK, PAUSE_WORK = 100_000, 30_000_000
#: A thread's stack may hold this many numbers. For "exact", it may hold one for these bytes of the memory limit.
TREE_CELLS, BYTES_PER_TREE_CELL = 2**23, 128

# The test for an optimum of 0

#: Rounds of set cover, and the unreached rows that each one adds.
ZERO_ROUNDS, ZERO_BATCH = 20, 32
#: HiGHS's branches for one cover. This keeps runs repeatable, and the seconds are a last resort.
ZERO_BRANCHES, ZERO_SECONDS = 200, 600
