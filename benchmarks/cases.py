"""The cases that several benchmarks share: network, attribute, k, and in the last list p."""

REFERENCE = [
    ("avc", "gender", 10),
    ("avc", "ethnicity", 10),
    ("avc", "age", 30),
    ("avc", "region", 15),
    ("enz", "label", 30),
    ("pro", "label", 50),
    ("uvm", "role", 30),
    ("ucsc", "gender", 30),
    ("email", "department", 10),
    ("lastfm", "country", 10),
    ("lastfm", "country", 50),
    ("pages", "page_type", 30),
    ("blogcatalog", "groups", 20),
]
SMALL_BUDGETS = [
    ("avc", "region", 3),
    ("avc", "region", 5),
    ("avc", "region", 8),
    ("avc", "age", 1),
    ("avc", "age", 3),
    ("avc", "ethnicity", 2),
    ("friends", "grade", 3),
    ("school", "class", 5),
    ("lastfm", "country", 2),
    ("lastfm", "country", 5),
    ("email", "department", 5),
]
CONSTANT_P = [
    ("email", "department", 20, 0.1),
    ("email", "department", 20, 0.3),
    ("lastfm", "country", 30, 0.1),
    ("lastfm", "country", 30, 0.3),
    ("pages", "page_type", 30, 0.05),
    ("blogcatalog", "groups", 20, 0.01),
]
