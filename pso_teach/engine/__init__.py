"""How a call becomes runs: its options and plan, one run, batches of runs, and the compiler."""
