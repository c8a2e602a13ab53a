"""The sum rate and its gradient, compiled with Numba. Only the optimisers use them."""
