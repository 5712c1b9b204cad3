"""The printouts. Each kind of PDF has its own module."""
