"""What an earlier release stored still opens. Saved files are in test_cli."""

import base64
import pickle
import zlib

# A Lottery and a Comparison, which holds a Selection, as version 0.1 pickles them.
PICKLED = """
eNptUstuEzEUnaR5dBrelHcAdYPKJogvaCUWlQjMAsQyGnkyN7GRZzzyo2lBSK2EWHmHWcBHILFB4m/oH7BizfVkMglqvBgdH9v33DnnnrS+kI2gXCO3
a+/mR/GEMMmygQRluFaDmAutQR47231Roc/u8an7gNdDoxlnmoEqtw3iDvZ+z6vZRrLcGBuyHJ8eEl7epJv1UQ0+ORquY43tqEICSbHcn6p2KJK3MNbs
EJztZSyP531gjz0uZiDjRJg8XWmmZ4pilR7/LemuIlnBsfvnJ8fNwLYUQOqGyGsip6CVi+ymAq1ZPq3+sECqnYkUuLNNNnY2zMhRrDQU/nKX5egG4W6E
biHFuMhR7tdXv77ZNj7T3qOP784Ovm+/R1u8Yqy8FNo/Qm2CnwYBe7GQIiHJwl48PW8OmMTeX5PYWGQFkUyhuN16ttxUudmWFDNfkj6yG6/EDPld2yJG
Czds1iZjRvtBJRgswN6tfqK9c/01sgq4D8Wrhq9rvBgW2qmCX9QPa2jo1v9nNZgPxXnW0Et1d/QyvUKvLuteW8LrL/d36PYwoDcietNL3I7onTI3ei+i
fXTgQZ0OfbiSS9vnUro+DIYNsJ0MNBWpo09sODVEEpxmwCDPujs/fr55ai9MYAZKx/NnOAgz4BMiwUUm0e7UEZXA4B+0QSJE
"""


def test_pickles_of_version_0_1():
    lottery, comparison = pickle.loads(zlib.decompress(base64.b64decode(PICKLED)))
    assert sorted(lottery) == [([0], 0.5), ([1], 0.5)]
    saved = comparison["auto", 2].to_dict()
    assert (saved["seeds"], saved["utilities"], saved["certified_ratio"]) == ([0, 1], {"a": 1, "b": 1}, 1)
    assert "auto" in str(comparison)
