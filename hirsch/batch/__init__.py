"""Many pairs: in order, on the threads of one machine or on a cluster."""
