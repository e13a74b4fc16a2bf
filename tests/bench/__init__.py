"""The benchmarks behind `make bench`. README.md gives the method."""
