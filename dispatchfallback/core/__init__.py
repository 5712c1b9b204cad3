"""What every app stands on: accounts, agency, actions, journal, live feed, clock, tables, printing."""
