"""How much is sampled for a score, and how a pool plans its growth. None of these can make a bound wrong."""

# The final score

#: Hits per group, times epsilon squared. They give a standard error of epsilon / 20 of the utility.
SCORE_HITS = 400
#: Node visits that a score may cost for each hit asked for. Sets of 50 nodes at a utility of 1% just fit.
VISITS_PER_HIT = 5000
#: Above this many arcs, choosing costs more, so the allowance grows too: with this power of the size.
PLAIN_ARCS, ALLOWANCE_GROWTH = 2_000_000, 0.7
#: Beyond this many groups, only those near the worst get the full precision.
MANY_GROUPS = 16
#: The relative gap to the worst level that counts as none: a few standard errors of a score.
NEAR = 0.03
#: A utility near 1 has next to no variance, but Chernoff's bound still needs sets. It is sized as 1 minus this.
LEAST_MISS_RATE = 0.1
#: A group is scored as finely as one person in it needs, and at least as finely as one in this many.
FINEST_SHARE = 100
#: Every group gets this many sets, so that its interval says something.
FEWEST_SETS = 64
#: One hardly reached group may take what all would get from this many times the allowance, before all are cut.
LARGEST_CLAIM = 4
#: When seed sets are scored together, the neediest may raise the median one's cost by this factor.
POOR_SET_FACTOR = 1.5
#: Below this many arcs, a search of the graph for what is reached for certain costs nothing worth saving.
SMALL_ARCS = 20_000

# The pilot, which fixes the score's sample size

#: Sets per group in the first round, and in all groups together where there are thousands.
PILOT_SETS, PILOT_TOTAL, PILOT_FEWEST = 256, 2**18, 16
#: These hits give a utility to a sixth, which is enough to size a sample.
PILOT_HITS = 40
#: After this many sets without a hit, the graph is asked whether the group can be reached at all.
SETS_BEFORE_ASKING = 10_000
#: The pilot's part of the allowance.
PILOT_SHARE = 1 / 4
#: Among many groups, rounds with these parts of the hits find out which are near the worst.
SORTING_ROUNDS = (0.03, 0.12)

# Pools

#: Drawing and storing even a set of one node costs as much as this many entries.
SET_COST = 3
#: A visit that is not stored costs this part of one that is, with its index.
UNSTORED_VISIT_COST = 1 / 4
#: When a pool does not fit, the rows above this quantile of bytes give up a doubling first.
LARGEST_ROWS = 0.75
