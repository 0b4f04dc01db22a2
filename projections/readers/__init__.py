"""What a reader may see of their own affairs. Each field is named, so a new one is private."""
