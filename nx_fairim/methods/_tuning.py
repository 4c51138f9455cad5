"""The methods' policies: when to sample more, and where to search. None of these can make a bound wrong."""

# "auto"

#: The goal for hits may double up to this factor. An optimum too small to measure must not run on for ever.
MOST_GOAL = 4
#: Sets that are cut short are cheap, and make the bound a little looser. The goal is then this many times as high.
CUT_GOAL = 2
#: A cut pool of this many times the first one's sets tells which rows are near the worst ...
SORTING_GROWTH = 16
#: ... and whole sets for those take this part of a cheap pool's entries.
WHOLE_SHARE = 1 / 8
#: The cutoff is given up if it overrates the best seeds, or their rival in the bound, by this multiple of epsilon.
#: That happens with few seeds, none of which can be spared for setting the large cascades off.
SEARCH_MISLED, BOUND_MISLED = 0.25, 0.4
#: When sampling error is too high, the pool may grow by this factor.
POOL_GROWTH = 4
#: The score that decides this takes this multiple of epsilon, and so a quarter of the final score's sets.
CHECK_EPSILON = 2
#: Without a certificate, there is no such score, and a pool that has not met its goal grows by this factor.
UNCERTIFIED_GROWTH = 2
#: From this many hits a seed in the worst row, seeds do not fit the noise, and that score is not needed.
HITS_TO_TRUST = 200
#: The final score's lower bound is this multiple of epsilon below its estimate.
SCORE_MARGIN = 0.15
#: A finished proof that ends more than this multiple of epsilon above the best seeds asks for more samples.
WIDE_MARGIN = 0.4
#: A new shortlist and new starts pay once the sample has grown by this factor ...
RANK_AGAIN = 2
#: ... until the worst row has this many hits a seed. From there on the ranking is settled.
HITS_TO_RANK = 60
#: New starts cost about this many passes over the index.
START_PASSES = 20
#: The last, exact swaps get this multiple of the search's work. They seldom use it.
POLISH_SHARE = 2
#: A search from the seeds that branching has met gets this part of it.
LEAF_SHARE = 1 / 4
#: Below this many hits, a seed's worth is mostly noise, and the search gets only this part of its work.
NOISY_HITS, NOISY_EFFORT = 100, 0.3
#: Above this many hits, and below this many entries, swaps are both sure and cheap, and it gets this much.
SURE_HITS, SMALL_INDEX, SURE_EFFORT = 1000, 10**6, 2.0

# "exact"

#: Where nodes from beyond the shortlist keep the proof open, the shortlist grows by this factor.
WIDENING = 8

# Hubs, for the paper's methods and for total spread

#: A probe has this many sets, within this many entries, and one entry for these bytes of the memory limit.
PROBE_SETS, PROBE_ENTRIES, PROBE_BYTES_PER_ENTRY = 128, 2**17, 64
#: Sets count as giant from this mean size on.
GIANT_MEAN_SIZE = 64
#: A hub covers at least this many of the probe's sets, and at least this part of what the best node covers.
HUB_SETS, EQUAL_COVER = 2, 0.97
#: Fixing it must save this part of the entries. A third is enough, since there may be several giants.
HUB_ENTRY_SHARE = 1 / 3
#: Forward runs that find whom the hubs miss: for at most so many arcs, and one for these bytes a node ...
RUN_ARCS, RUN_BYTES_PER_NODE = 2e8, 128
#: ... in batches of 64: this many where those nodes are on their own, and at most this many.
FIRST_BATCHES, MOST_BATCHES = 2, 32
#: With a deadline, RR sets of so many entries take their place.
AFTER_HUBS_ENTRIES = 2**22

# IGM's pilot

#: Hits per unit of ln(1 / delta), at which a lower limit is within about a fifth. A large epsilon needs fewer.
PILOT_MARGIN, PILOT_MARGIN_BY_EPSILON = 40, 0.4
#: It starts with this many sets, and grows by at most this factor a round.
PILOT_SETS, PILOT_GROWTH = 256, 16
#: Below this expected number of people, no sample of a sane size resolves an optimum. No theorem is then claimed.
FEWEST_PEOPLE = 0.05

# Total spread

#: The first sample: so many sets a seed, and at least so many.
FIRST_SETS_PER_SEED, FIRST_SETS = 40, 1000
#: On a graph that fits the processor's cache, these visits take milliseconds. Fewer do once visits times
#: the graph's size pass the second number.
FREE_VISITS, FREE_VISITS_BY_SIZE = 2**20, 2**33
#: They take at most one visit for these bytes of the memory limit, and a set costs this many visits besides its own.
FREE_BYTES_PER_VISIT, FREE_SET_COST = 100, 4
#: Hits of the reported score, times epsilon: a standard error of 3% by default.
SPREAD_HITS = 100
#: A fresh lower bound falls short of the pool's own figure by at least this many standard errors.
HOPELESS = 3.5
#: Fresh samples show about this part of what the pool does. A bound below this part of its goal is far from it.
OVERFIT = 0.8
#: A score with this part of the sets that its result asks for is not repeated.
ENOUGH_SETS = 0.7
