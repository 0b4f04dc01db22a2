"""Readers turn users' files into lines for the processor."""
