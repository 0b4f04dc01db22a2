"""What the rules are written with: commands, events, tables, field types and registers."""
