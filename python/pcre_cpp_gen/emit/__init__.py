"""Prints the engines' representations as C++."""
