"""The agency's editable lists, such as its units and streets. Each app defines its own lists."""
