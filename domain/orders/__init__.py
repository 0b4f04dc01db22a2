"""Orders, funds, vouchers and the ledger."""
