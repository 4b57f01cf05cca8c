"""What a member with given steel carries: strut-and-tie capacity and empirical formulas."""
