"""This makes the folder a package for mypy, which else confuses `fit.py` with the benchmark."""
