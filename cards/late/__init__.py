"""Actions that reach the server late, because a browser was offline or because a restore lost them."""
