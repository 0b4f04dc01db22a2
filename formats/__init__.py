"""Reading users' files, and writing reports and exports."""
