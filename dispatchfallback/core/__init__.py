"""What every app builds on: accounts, the agency, actions, the journal, the live feed, files and printing."""
