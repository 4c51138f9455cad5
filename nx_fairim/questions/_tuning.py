"""The policies of the planners' questions. None of these can make a bound wrong."""

#: These questions search one pool many times, so it gets this part of the default method's entries or hits.
POOL_SHARE = 1 / 2

# The fewest seeds

#: A level in the sample from which fresh samples are asked.
PROMISING = 0.98
#: Budgets within one part in this many count as neighbours.
RESOLUTION = 200
#: A score that leaves the question open is repeated with this many times the hits.
SECOND_SCORE = 8
#: The first budget to refute, as a part of the best that succeeded: about where the bound tends to end.
FIRST_REFUTED = 7 / 8
#: Levels rise as a power of the budget, within this range. It is measured over budgets this far apart, in logarithm.
POWER_RANGE, POWER_SPAN = (0.25, 1.0), 0.1
#: The budget grows at most fourfold in one step, and steps in one direction lengthen by this factor.
LEAST_GUESSED_LEVEL, STREAK_GROWTH = 0.25, 1.5

# The frontier

#: The penalty for a level below the floor grows in these steps.
PENALTIES = (1, 10, 100, 1000)
#: A quadratic penalty stops a little short of its aim, so the aim is this much above the floor.
OVERSHOOT = 1.02
#: The groups only have to clear a floor, so they get this part of the hits that total spread gets.
GROUP_HITS = 0.2
#: The shortlist holds this many of the widest-reaching nodes for each seed.
WIDE_NODES_PER_SEED = 8

# The lottery

#: Column generation gets the work of this many searches. Starting a linear program costs so many entries,
#: and each of its cells so many.
LOTTERY_SEARCHES, LP_WORK, LP_CELL_WORK = 10, 10**6, 100
#: A new seed set must promise this relative gain, and generation ends after this many in a row that do not.
GAIN, MISSES = 1e-3, 3
#: The duals jump from corner to corner. A running mean with this weight on the newest finds good sets much sooner.
NEWEST_DUALS = 0.3
#: Rows without weight get this much, so that spare seeds go to them.
SPARE_WEIGHT = 1e-6

# Welfare

#: A group's sample follows its term's weight, but is at least this part of the largest.
LEAST_WELFARE_WEIGHT = 0.05
#: Levels below this quantile are too noisy to weigh a group by.
NOISY_QUANTILE = 0.1
#: For alpha <= 0, an unreached group costs this many times the network's size, which outweighs all else.
UNREACHED_PENALTY = 100.0

# Stand-ins

#: They are chosen on this part of the sample that then measures them.
CHOOSING_SHARE = 1 / 2
#: Ties go to the next-worst row, for this many rows.
LEVELS_COMPARED = 8
