"""The search for a truss that balances the loads and fits in the concrete."""
