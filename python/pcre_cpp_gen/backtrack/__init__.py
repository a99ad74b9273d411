"""Compiles a tree to the program of a backtracker with a memo."""
