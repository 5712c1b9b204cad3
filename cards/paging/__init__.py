"""Pages a unit and its station when the unit is dispatched. docs/paging.md describes it for users."""
