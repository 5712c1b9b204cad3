"""The command line. A typed line is parsed, then turned into a plan of actions for the browser to send."""
