"""The command line. A line is parsed, then planned as the actions that the browser sends."""
