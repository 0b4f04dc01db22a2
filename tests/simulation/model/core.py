"""Dated facts, what they add up to at a cut, and the date rules that all records share."""

import re
import unicodedata
from collections import defaultdict
from datetime import date, timedelta

RULES, TRUSTED, REPORTS = {}, set(), {}
DAY = timedelta(1)
FORGOTTEN = "(forgotten)"
# A late fact slots in among these, where elsewhere it would be refused.
BY_DATE = {"issue", "matching", "rate"}


def rule(function):
    RULES[function.__name__.title().replace("_", "")] = function
    return function


def on_trust(function):
    TRUSTED.add(function)
    return rule(function)


def report(name):
    return lambda function: REPORTS.setdefault(name, function)


def natural(text):
    return [int(x) if x.isdigit() else x for x in re.split(r"(\d+)", text)]


def filed(text):
    plain = re.sub(r"[^a-z0-9 ]", "", unicodedata.normalize("NFKD", text).lower())
    return [natural(word) for word in re.sub(r"^(a|an|the) ", "", plain).split()]


class Disagreement(AssertionError):
    pass


class Refused(Exception):
    """Ends a rule whose command the product rightly refused."""


class Cut:
    """The facts dated up to a day and known after a generation."""

    def __init__(self, facts, day=date.max, generation=None):
        self.facts, self.day, self.generation, self.tables = facts, day, generation, {}

    def __getitem__(self, table):
        if table not in self.tables:
            self.tables[table] = {}
            facts = self.facts[table]
            if table in BY_DATE:
                facts = sorted(facts, key=lambda fact: fact[1])
            for generation, day, key, fields in facts:
                if day <= self.day and (self.generation is None or generation <= self.generation):
                    self.learn(table, key, fields)
        return self.tables[table]

    def learn(self, table, key, fields):
        rows = self[table]
        if fields is None:
            rows.pop(key, None)
        else:
            rows[key] = {**rows.get(key, {}), **fields, "id": key}

    def all(self, table, **wanted):
        rows = self[table].values()
        return [row for row in rows if all(row.get(k) == v for k, v in wanted.items())]

    def people(self, table="person"):
        """Forgetting is the one fact that reaches every cut."""
        nameless = {"code": FORGOTTEN, "name": FORGOTTEN, "location": None}
        forgotten = Cut(self.facts)["forgotten"]
        return {k: row | nameless if k in forgotten else row for k, row in self[table].items()}

    def get(self, table, key, field, default=None):
        return self[table].get(key, {}).get(field, default)


class Model:
    """A rule states its objections, calls `decide`, and then writes what became true."""

    def __init__(self):
        self.facts = defaultdict(list)
        self.now = Cut(self.facts)
        self.generation = 1
        self.serial = 0

    def follow(self, command, refusal):
        """Raise `Disagreement` unless `refusal`, a code or None, is a right answer to a command."""
        fields = dict(command)
        function, self.day = RULES.get(fields.pop("type")), fields.pop("date")
        self.refusal, self.trusting = refusal, function in TRUSTED
        self.certain, self.possible, self.named = set(), set(), []
        self.first_serial = self.serial + 1  # The first that this command can hand out.
        try:
            self.refuse(self.day > date.today(), "future-date")
            self.stop(function is None or "misspelt" in fields, "invalid")
            function(self, **fields)
        except Refused:
            return
        for serial in self.named:
            self.write("use", serial, last=max(self.day, self.last_use(serial)))

    def end_batch(self, kept):
        if kept:
            self.generation += 1
            return
        for facts in self.facts.values():
            facts[:] = [fact for fact in facts if fact[0] < self.generation]
        self.now = Cut(self.facts)

    def refuse(self, condition, *codes):
        if condition:
            self.certain.update(codes)

    def allow(self, condition, *codes):
        """The manuals leave it open, or the model does not know enough: either answer will do."""
        if condition:
            self.possible.update(codes)

    def stop(self, condition, *codes):
        """Refuse, and look no further."""
        if condition:
            self.refuse(True, *codes)
            self.decide()

    def not_before(self, *days):
        self.refuse(any(day and self.day < day for day in days), "out-of-order")

    def decide(self):
        if self.refusal is None and not self.certain:
            return
        if self.refusal in self.certain | self.possible or (self.refusal and self.trusting):
            raise Refused
        raise Disagreement(f"the model expects {sorted(self.certain) or 'acceptance'}")

    @property
    def then(self):
        return Cut(self.facts, self.day)

    def write(self, table, key=None, /, **fields):
        if key is None:
            key = self.serial = self.serial + 1
        self.facts[table].append((self.generation, self.day, key, fields))
        self.now.learn(table, key, fields)
        if table in BY_DATE:
            del self.now.tables[table]
        return key

    def erase(self, table, key, day=None):
        self.facts[table].append((self.generation, day or self.day, key, None))
        self.now.learn(table, key, None)

    def last_use(self, serial):
        return self.now.get("use", serial, "last", date.min)

    def uses(self, *serials):
        self.named += [serial for serial in serials if serial]

    def takes_back_use(self, *serials):
        """A step that named these records is reversed, so its date may no longer count as a use."""
        for serial in filter(None, serials):
            self.write("use", serial, doubtful=max(self.day, self.last_use(serial)))

    def find(self, kind, code):
        return self.find_each((kind, code))[0]

    def find_each(self, *wanted):
        """The records of these kinds and present codes; None for a code that is None."""
        found = []
        for kind, code in wanted:
            (record,) = (code and self.now.all(kind, code=code)) or [None]
            self.refuse(code and not record, "unknown-record")
            if record:
                self.not_before(record["added"])
                self.uses(record["id"])
            found.append(record)
        if "unknown-record" in self.certain:
            self.allow(True, "invalid", "duplicate", "out-of-order")  # It might also be these.
            self.decide()
        return found

    def vacant(self, kind, code):
        self.refuse(self.now.all(kind, code=code), "duplicate")
        self.not_before(self.now.get("freed", (kind, code), "day"))

    def next_code(self, kind):
        codes = [fields.get("code", "") for *_, fields in self.facts[kind] if fields]
        return str(max((int(code) for code in codes if code.isdigit()), default=0) + 1)

    def add(self, kind, code, /, **fields):
        self.vacant(kind, code)
        self.decide()
        return self.write(kind, code=code, added=self.day, changed=self.day, **fields)

    def change(self, kind, record, new_code=None, /, **fields):
        self.not_before_change(record, fields)
        renamed = new_code not in (None, record["code"])
        if renamed:
            self.vacant(kind, new_code)
        self.decide()
        if renamed:
            self.write("freed", (kind, record["code"]), day=self.day)
        recoded = {"code": new_code} if renamed else {}
        self.write(kind, record["id"], **recoded, **self.change_of(record, fields))

    def not_before_change(self, record, fields=()):
        """A later change of other fields may let a late command in. One of the same may not."""
        self.allow(self.day < record["changed"], "out-of-order")
        self.not_before(*(record.get(f"{field} changed") for field in fields))

    def change_of(self, record, fields):
        dates = {f"{field} changed": self.day for field in fields}
        return fields | dates | {"changed": max(self.day, record["changed"])}

    def delete(self, kind, record):
        last_use = self.last_use(record["id"])
        self.not_before(record["changed"])
        is_doubtful = last_use == self.now.get("use", record["id"], "doubtful")
        (self.allow if is_doubtful else self.refuse)(self.day < last_use, "out-of-order")
        self.decide()
        self.write("freed", (kind, record["code"]), day=self.day)
        self.erase(kind, record["id"])
        self.write(f"deleted {kind}", record["id"], code=record["code"])

    def set(self, table, key, /, **fields):
        """A rule or a setting, which is never dated before its last change."""
        self.not_before(self.now.get(table, key, "changed"))
        self.decide()
        self.write(table, key, changed=self.day, **fields)
