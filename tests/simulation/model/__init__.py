"""The library as its manuals describe it, slowly and simply. It imports nothing of the product.

Each subject has a function for each command and for each report that is compared. A function marked
`@rule` predicts whether its command is accepted. One marked `@on_trust` takes the product's word
for that, but for the refusals that it names, and then works out the effect by itself.

A new command needs a function here, or its name in `unseen.py`, and a line in `proposals/`.
"""

from simulation.model import (  # noqa: F401
    binding,
    books,
    borrowers,
    claims,
    funds,
    journals,
    loan_rules,
    loans,
    merges,
    orders,
    people,
    unseen,
    vouchers,
)
from simulation.model.core import FORGOTTEN, REPORTS, RULES, TRUSTED, Cut, Disagreement, Model

__all__ = ["FORGOTTEN", "REPORTS", "RULES", "TRUSTED", "Cut", "Disagreement", "Model"]
