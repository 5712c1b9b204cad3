"""Loading cards from a file: match the columns, read and check every row, then store in short steps."""
