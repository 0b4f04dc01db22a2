from stackroom.domain.people.records import PEOPLE

REPORT_OPTIONS = {"person-data": {"person": "1"}}


def add(dice, number):
    category = dice.choice(["student", "faculty", None])
    name = f"Reader {dice.randrange(10**6)}"
    return {"type": "AddPerson", "person": number, "name": name, "category": category}


def opening(dice):
    suppliers = {"V1": "vendor", "V2": "vendor", "P1": "publisher"}
    return [add(dice, str(number)) for number in range(1, 8)] + [
        {"type": "AddSupplier", "supplier": code, "name": f"Supplier {code}", "kind": kind}
        for code, kind in suppliers.items()
    ]


def propose(dice):
    choices = [
        (12, add(dice, dice.person())),
        (4, {"type": "ChangePerson", "person": dice.person(), "location": dice.amount()}),
        (3, {"type": "ChangePerson", "person": dice.person(), "new_person": dice.person()}),
        (2, {"type": "DeletePerson", "person": dice.person()}),
        (1, {"type": "ChangeLibrary", "address": f"{dice.randint(1, 8)} Sample Street"}),
        (1, {"type": "ForgetPerson", "person": dice.person()}),
    ]
    weights, proposals = zip(*choices, strict=True)
    return dice.choices(proposals, weights)


def check(state, day):
    living = PEOPLE.all(state)
    assert {person.code: person.serial for person in living if not person.forgotten} == dict(
        state.scan(PEOPLE.codes)
    )
    assert len({person.code for person in living}) == len(living)
