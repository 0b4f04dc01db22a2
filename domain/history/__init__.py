"""Events about the log itself, such as a report that was issued."""
