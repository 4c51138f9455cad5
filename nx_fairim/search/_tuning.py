"""How long and how widely the local search looks. Its results are checked, so none of these can make a bound wrong."""

#: One search touches this many entries at the usual epsilon, in about a third of a second ...
WORK = 2e8
#: ... but less on a sample below this many sets a row, whose best seeds are mostly luck.
FULL_WORK_FROM = 8192
#: The potential sharpens in these steps, from about the mean of the levels to about their minimum.
SHARPNESS = (3, 8, 20, 50, 150)
#: Passes over the seeds at one sharpness. Later ones seldom change anything.
SWEEPS = 3
#: The best seed sets are kept, up to this many, as starts for kicks and for the next, larger sample.
ELITE = 12
#: A search ends after this many fruitless kicks for each seed.
KICKS_PER_SEED = 4
#: A kick replaces up to one seed in this many: enough to leave a local optimum, and little to repair.
SEEDS_PER_KICKED = 3
#: What one step costs in Python, in entries touched.
STEP_WORK = 60_000
#: The nodes whose true gain is worked out: first the few with the highest bounds, then more if their bounds ask for it.
LOOKS = (16, 192)
#: Far down a long list, where the order matters little, one more seed is ranked at a time for every so many.
ORDER_BATCH = 100
