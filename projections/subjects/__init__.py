"""The projections proper. Each module's `projection` is found and applied to every event."""
