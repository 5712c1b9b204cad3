"""The benchmark. It uses the tests' servers and browsers, but never fails a build."""
