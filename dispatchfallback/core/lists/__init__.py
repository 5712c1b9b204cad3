"""The agency's lists, such as its units and streets. Each app describes its own."""
