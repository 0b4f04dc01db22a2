"""Finding books and journals by their words. Nothing here knows anything of a person."""
