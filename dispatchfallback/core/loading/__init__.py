"""Loading a file, from the command or the browser: match its columns, plan, then store in short steps."""
