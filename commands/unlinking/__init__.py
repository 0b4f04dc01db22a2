"""Working out which links `UnlinkOldLoans` erases, and what it must keep."""
