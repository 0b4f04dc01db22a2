"""Commands that must change nothing in the reports that are compared.

They are accepted on trust, provided that the records which they name exist on their day.
"""

from simulation.model.core import RULES, TRUSTED

COMMANDS = """
    ReceiveInterlibraryLoan LendInterlibraryLoan RenewInterlibraryLoan DischargeInterlibraryLoan
    SendBackInterlibraryLoan CancelInterlibraryLoan
    AddBackVolumes ChangeBackVolumes DeleteBackVolumes AddCountry ChangeCountry DeleteCountry
    WithdrawIssues ReplaceVolumes AdoptPattern
    AddCrossReference ChangeCrossReference DeleteCrossReference AddSeries ChangeSeries DeleteSeries
    AddSubjectGroup ChangeSubjectGroup DeleteSubjectGroup ChangeSubject SetReminderWording
    ChangeJournalPayment DeleteJournalPayment CancelHold FillHold ExpireHolds SendNotices
    SetFormerTitle RequestBook DeclineRequest ClaimOrder
    ChangeLibrary MarkSeen WithdrawIssues ReplaceVolumes
    JoinAlert LeaveAlert
    AdoptPattern RecordUsage DescribeOrder
    SetRetention UnlinkOldLoans
"""
KINDS = {"accession": "book"} | {kind: kind for kind in ("journal", "order", "person", "subject")}


def unseen(m, **fields):
    m.find_each(*((kind, fields.get(field)) for field, kind in KINDS.items()))
    m.decide()


TRUSTED.add(unseen)
RULES.update(dict.fromkeys(COMMANDS.split(), unseen))
