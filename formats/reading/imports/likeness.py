"""Whether a name or a title is plainly another one, and not the same one written differently."""

from difflib import SequenceMatcher

from stackroom.domain.core.filing import words

# The share of their letters that two words have in common when one is a misspelling of the other.
SAME_WORD = 0.75
STEM_LETTERS = 3
# Unrelated titles often share these words.
_COMMON_IN_TITLES = frozenset(
    [
        "a",
        "an",
        "and",
        "at",
        "by",
        "for",
        "from",
        "in",
        "of",
        "on",
        "the",
        "to",
        "with",
        "de",
        "der",
        "des",
        "die",
        "du",
        "et",
        "la",
        "le",
        "und",
        "annals",
        "bulletin",
        "handbook",
        "international",
        "introduction",
        "journal",
        "proceedings",
        "review",
    ]
)


def is_another_name(held: str, given: str) -> bool:
    """The order of the parts, initials and an added middle name make no difference."""
    return _differ(words(held), words(given))


def is_another_title(held: str, given: str) -> bool:
    """A subtitle may be added, dropped or changed."""
    main_titles = held.partition(":")[0], given.partition(":")[0]
    return all(
        _differ(_significant_words(one), _significant_words(other))
        for one, other in ((held, given), main_titles)
    )


def share_a_stem(held: str, given: str) -> bool:
    """Whether two titles have words that begin alike, as "Tides" and "Tidal flow" do."""
    one, other = ({word[:STEM_LETTERS] for word in _significant_words(x)} for x in (held, given))
    return bool(one & other)


def _significant_words(title: str) -> list[str]:
    every = words(title)
    return [word for word in every if word not in _COMMON_IN_TITLES] or every


def _differ(one: list[str], other: list[str]) -> bool:
    """Whether no more than half of the shorter's words are in the longer."""
    if "".join(one) == "".join(other):
        return False
    shorter, longer = sorted((one, other), key=len)
    shared = sum(any(_is_same_word(word, each) for each in longer) for word in shorter)
    return shared * 2 <= len(shorter)


def _is_same_word(one: str, other: str) -> bool:
    is_abbreviation = one.startswith(other) or other.startswith(one)
    is_transposition = sorted(one) == sorted(other)
    return (
        is_abbreviation
        or is_transposition
        or SequenceMatcher(a=one, b=other).ratio() >= SAME_WORD
        or (len(one) == len(other) > 2 and sum(map(str.__ne__, one, other)) == 1)
    )
