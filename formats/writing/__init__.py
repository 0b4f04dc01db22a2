"""Every output format, for reports, letters and exports."""
