"""Reading times as people type them and as files hold them. Pure: no database, no clock."""
