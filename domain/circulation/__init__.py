"""The loan desk: its rules and calendar, loans, holds, fines and notices."""
