"""Work that reaches the server late: held in a browser that was cut off, or lost by a restore."""
