"""PDF. Lines are broken and pages filled here; Typst shapes the text and writes the file."""
