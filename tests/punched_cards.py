"""Cards for tests, each from its fields by their first columns."""


def card(**columns):
    """`card(c1="A", c5="B")` has A in column 1 and B in column 5."""
    text = [" "] * 80
    for name, value in columns.items():
        first = int(name[1:]) - 1
        text[first : first + len(value)] = value
    return "".join(text).rstrip()


def book_card(action, number, accession, **columns):
    return card(**columns, c73=action, c74=str(number), c75=f"{accession:>06}")


def new_book(accession, title="NEUTRON OPTICS", author="EXAMPLE,A"):
    return [
        book_card("A", 1, accession, c1=author, c37=title),
        book_card("A", 3, accession, c5="SAMPLE PRESS", c21="74", c39="LIBRARY"),
        book_card("A", 4, accession, c1="031574", c21="QC0793.50N40E930"),
    ]


def personnel(number, name, location="773A"):
    return card(c1=f"{number:>4}", c11=name, c25=location)


def distribution(index, *people, last=False):
    return card(c1=f"{index:>4}", c5="1" if last else "", c9="".join(f"{n:>4}" for n in people))


def journal(index, title, *lists, frequency="M", address=None, information=(), flags="10"):
    """Ordered in October: from a vendor, or from Sample Society if it has an address."""
    number = f"{index:>4}"
    source = {"c42": "0", "c43": "SAMPLE SOCIETY"} if address else {"c42": "1"}
    copies = f"{len(lists) or 1:>3}"
    cards = [
        card(c1=number, c6=title[:24], c30=frequency, c35=copies, c38=flags, c40="10", **source)
    ]
    if address:
        cards.append(card(c1=number, c6=address[0], c36=address[1]))
    cards += [card(c1=number, c6=text) for text in (title, *information, *[""] * 5)[:6]]
    return cards + [distribution(index, *people, last=people is lists[-1]) for people in lists]


def control(kind, index, operation, number=0, variant=0):
    return f"{kind}{index:04}{operation:02}{number:03}{variant:04}"
