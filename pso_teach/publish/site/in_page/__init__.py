"""The Python that runs in the reader's browser. It has numpy, and the package as it is."""
