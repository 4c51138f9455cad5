"""How hard the bounds are tightened. Any prices and weights give a valid bound, so none of these can make one wrong."""

#: Subgradient steps on the prices: at most, and at least ...
STEPS, FEWEST_STEPS = 100, 25
#: ... where in between they end after touching this many entries, at the usual epsilon.
WORK = 1.5e8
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
#: Sets are repriced in blocks of this many entries, which are worth a thread, and in at most so many blocks.
BLOCK_ENTRIES, MOST_BLOCKS = 2**20, 64

#: Loads are capped for these multiples of the tuned level: tight, and with room for nodes beyond the shortlist.
CAP_LEVELS = (1.002, 1.1)
#: If nodes beyond the shortlist raise the bound by more than this factor, they join it, up to this many times.
SPOILED, PRICINGS = 1.01, 3
#: The most loaded nodes that join: at least so many, and so many a seed.
JOINING, JOINING_PER_SEED = 256, 4

# The test for an optimum of 0

#: Rounds of set cover, and the unreached rows that each one adds.
ZERO_ROUNDS, ZERO_BATCH = 20, 32
#: HiGHS's branches for one cover. This keeps runs repeatable, and the seconds are a last resort.
ZERO_BRANCHES, ZERO_SECONDS = 200, 600
