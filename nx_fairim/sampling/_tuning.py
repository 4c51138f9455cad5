"""How much is sampled for a score, and how a pool plans its growth. None of these can make a bound wrong."""

# The final score

#: Hits per group, times epsilon squared. They give a standard error of epsilon / 20 of the utility.
SCORE_HITS = 400
#: Node visits that a score may cost for each hit asked for. Sets of 30 nodes at a utility of 1% just fit.
VISITS_PER_HIT = 3000
#: Above this many arcs, choosing costs more, so the allowance grows too: with this power of the size.
PLAIN_ARCS, ALLOWANCE_GROWTH = 2_000_000, 0.7
#: With many groups it grows with the root of their number, up to this factor.
MOST_FOR_GROUPS = 2.5
#: Beyond the first number of groups, only those near the worst get the full precision. So too beyond the second,
#: if the score is not cheap. The others get this part of it, or that of the first number between them.
MANY_GROUPS, FEW_GROUPS, FAR_SHARE = 16, 3, 0.2
#: A score of this many visits takes a tenth of a second, too little to save on.
CHEAP_VISITS = 1.5e7
#: A score that enters a certified ratio gets up to this many times the hits, within these visits for each of the usual
#: ones. Up to there, they narrow the gap at less cost than a larger pool does.
CERTIFYING_HITS, BOOST_VISITS = 1.75, 1000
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

#: Sets per group in the first round, and in all groups together where there are many.
PILOT_SETS, PILOT_TOTAL, PILOT_FEWEST = 256, 2**14, 16
#: These hits give a utility to a sixth, which is enough to size a sample.
PILOT_HITS = 40
#: After this many sets without a hit, the graph is asked whether the group can be reached at all.
SETS_BEFORE_ASKING = 10_000
#: The pilot's part of the allowance.
PILOT_SHARE = 1 / 4
#: Among many groups, rounds with these parts of the hits find out which are near the worst.
SORTING_ROUNDS = (0.03, 0.12)

# Cutting a score's large sets short

#: It is tried from this many visits a set on, at these sizes, on sets with this many hits in all.
LONG_WALK, SCORE_CUTOFFS, CUTOFF_HITS = 20, (8, 24, 64, 160, 400), 3000
#: It must leave at most this part of the visits.
WORTHWHILE_CUT = 0.6
#: One of these parts of the sets is walked whole, to correct for cut sets that the seeds would miss.
WHOLE_SHARES = (1 / 32, 1 / 16, 1 / 8, 1 / 4)
#: A correction that finds nothing has about a / n as its width, against sqrt(2 a n) / n. This is sqrt(a / 2).
EMPTY_CORRECTION = 2.3

# Roots that the seeds cannot reach

#: They are looked for, and then not walked from, if a score takes this many sets for each arc.
SETS_PER_ARC = 10

# Pools

#: Drawing and storing even a set of one node costs as much as this many entries.
SET_COST = 3
#: A visit that is not stored costs this part of one that is, with its index.
UNSTORED_VISIT_COST = 1 / 4
#: When a pool does not fit, the rows above this quantile of bytes give up a doubling first.
LARGEST_ROWS = 0.75
