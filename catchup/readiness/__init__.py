"""The guided setup, and the readiness list that it becomes. `table.py` lists every item."""
