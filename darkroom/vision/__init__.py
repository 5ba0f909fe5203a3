"""Private. The networks: their weights, their graphs, and the one runtime that runs them."""
