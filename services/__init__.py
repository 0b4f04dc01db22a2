"""Services beside the library itself. At present these are the staff accounts."""
