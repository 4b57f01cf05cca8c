"""A case resolved once into the member that every later stage reads."""
