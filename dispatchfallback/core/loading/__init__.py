"""Loads a file from the command line or the browser: match its columns, plan the changes, and save them."""
