"""Making sense of locations as callers give them. Pure: no database."""
