"""What is asked for, and the syntax of the search box. No text is a syntax error."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from stackroom.domain.core.fields import Text
from stackroom.domain.core.state import Value
from stackroom.projections.search.tokens import compounds, signed_names, terms, tokens

# What follows these is ignored, so that no query takes long.
MOST_CHARACTERS, MOST_TERMS = 400, 24
# Not asked for when there are other words: few remember them rightly.
SMALL_WORDS = frozenset({"a", "an", "and", "for", "in", "of", "on", "the", "to"})

_QUOTES = '"“”„«»'
_PIECE = re.compile(f"(-(?=[\\w{_QUOTES}]))?(?:[{_QUOTES}]([^{_QUOTES}]*)[{_QUOTES}]|(\\S+))")


class Query(Value):
    """Everything given must match."""

    words: Text | None = None
    author: Text | None = None
    title: Text | None = None
    subject: Text | None = None
    isbn: Text | None = None
    call_number: Text | None = None


@dataclass(frozen=True)
class Term:
    """A word or, with several tokens, a phrase."""

    tokens: tuple[str, ...]
    is_quoted: bool = False

    @property
    def word(self) -> str | None:
        """The word, if it may also be found in another form or spelling."""
        return self.tokens[0] if len(self.tokens) == 1 and not self.is_quoted else None


@dataclass(frozen=True)
class Asked:
    """The meaning of the text in one box."""

    wanted: tuple[tuple[Term, ...], ...]  # One term of each group must be found.
    unwanted: tuple[Term, ...]
    in_order: tuple[str, ...]  # Every token that is wanted, small words included.


def parse(text: str) -> Asked:
    groups: list[tuple[Term, ...]] = []
    unwanted: list[Term] = []
    for operator, term in islice(_terms(text[:MOST_CHARACTERS]), MOST_TERMS):
        if operator == "NOT":
            unwanted.append(term)
        elif operator == "OR" and groups:
            groups[-1] += (term,)
        else:
            groups.append((term,))
    telling = [group for group in groups if len(group) > 1 or group[0].word not in SMALL_WORDS]
    # Either part of co-operation is also answered by cooperation.
    joined: dict[str | None, tuple[Term, ...]] = {
        part: (Term(("".join(parts),), is_quoted=True),)
        for parts in compounds(text[:MOST_CHARACTERS])
        for part in parts
    }
    return Asked(
        wanted=tuple(dict.fromkeys(x + joined.get(x[0].word, ()) for x in telling or groups)),
        unwanted=tuple(unwanted),
        in_order=tuple(token for group in groups for token in group[0].tokens),
    )


def _terms(text: str) -> Iterator[tuple[str | None, Term]]:
    """Each term, with the operator before it."""
    operator = None
    # In a title that was pasted in capitals, NOT is one of its words.
    operators = ("OR", "AND") if text.isupper() else ("OR", "AND", "NOT")
    pieces = _PIECE.findall(text)
    for minus, quoted, bare in pieces:
        if bare in operators and len(pieces) > 1:
            operator = bare
            continue
        operator = "NOT" if minus else operator
        for term in _piece_terms(quoted or bare, is_quoted=bool(quoted), whole=operator == "NOT"):
            yield operator, term
            operator = None


def _piece_terms(text: str, *, is_quoted: bool, whole: bool) -> list[Term]:
    found, names = tokens(text), signed_names(text)
    if names and len(found) == 1:
        return [Term((names[0],), is_quoted)]
    if is_quoted or whole:
        return [Term(tuple(found), is_quoted)] if found else []
    signed = {name.rstrip("+#"): name for name in names}
    return [Term(tuple(signed.get(token, token) for token in term)) for term in terms(text)]
